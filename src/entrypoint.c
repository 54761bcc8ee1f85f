/* What must be in C: the entry point, and catching R's long jumps. */

#include <setjmp.h>

#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

void R_init_gendet_extendr(DllInfo *dll);
void register_extendr_panic_hook(void);

static void divert(void *target, Rboolean jumping) {
  if (jumping) longjmp(*(jmp_buf *)target, 1);
}

/* The value of `action`. If R jumps out of it, sets `jumped` and returns the jump's continuation. */
SEXP gendet_hold_jumps(SEXP (*action)(void *), void *data, int *jumped) {
  SEXP continuation = PROTECT(R_MakeUnwindCont());
  jmp_buf target;
  if (setjmp(target)) {
    *jumped = 1;
    UNPROTECT(1);
    return continuation;
  }
  SEXP value = R_UnwindProtect(action, data, divert, &target, continuation);
  UNPROTECT(1);
  return value;
}

/* Lets a held jump go on. R calls this directly, so no Rust frame is in its way. */
static SEXP resume_jump(SEXP arguments) {
  R_ContinueUnwind(CADR(arguments));
  return R_NilValue;
}

static const R_ExternalMethodDef externals[] = {{"gendet_resume_jump", (DL_FUNC)&resume_jump, 1},
                                                {NULL, NULL, 0}};

/* extendr registers the .Call routines, and leaves the .External ones as they are. */
void R_init_gendet(DllInfo *dll) {
  R_registerRoutines(dll, NULL, NULL, NULL, externals);
  register_extendr_panic_hook();
  R_init_gendet_extendr(dll);
}
