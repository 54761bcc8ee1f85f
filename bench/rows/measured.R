# A job long enough that its error must be measured. It takes some minutes.

x <- matrix(rnorm(37^2), 37)
ours <- time_r(permanent(x), runs = 1)
pass <- time_r(permanent(x, method = "glynn"), runs = 1)
figure(
  "a checked Gaussian, order 37", ours$seconds / pass$seconds, "passes",
  close_to(ours$value, pass$value), at_most = 1.2
)
