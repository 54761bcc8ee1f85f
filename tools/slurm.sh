#!/bin/sh
# Runs the Slurm recipe, cut from docs/long-jobs.md, on a real Slurm of two nodes on loopback.
# It checks that each task is a worker, cancels the job partway, and submits it again.
set -eu
[ "$(id -u)" = 0 ] || { echo "Slurm's daemons need root." >&2; exit 1; }
docs=$PWD/docs/long-jobs.md
port=${GENDET_SLURM_PORT:-16817}
tasks=3
stage=$(mktemp -d)
daemons=
job=
cd "$stage"
# Without this, Slurm's clients look for a controller on the network.
export SLURM_CONF="$stage/slurm.conf"

queue_is_empty() { [ -z "$(squeue -h)" ]; }
wait_until() {
  for _ in $(seq 6000); do
    if "$@"; then return; fi
    sleep 0.1
  done
  fail "Waited in vain for: $*"
}
fail() {
  tail -n 20 ./*.log ./*.out >&2 || true
  echo "$1" >&2
  exit 1
}
clean_up() {
  if [ -n "$job" ] && scancel "$job" 2>/dev/null; then (wait_until queue_is_empty) || true; fi
  kill $daemons 2>/dev/null || true
  wait
  rm -rf "$stage"
}
trap clean_up EXIT
trap 'exit 1' INT TERM

cat > slurm.conf <<END
ClusterName=local
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$stage/munge.sock
StateSaveLocation=$stage/state
SlurmdSpoolDir=$stage/spool-%n
SlurmctldPidFile=$stage/slurmctld.pid
SlurmdPidFile=$stage/slurmd-%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
NodeName=node1 NodeHostname=node1 NodeAddr=127.0.0.1 Port=$((port + 1)) CPUs=2 RealMemory=2000
NodeName=node2 NodeHostname=node2 NodeAddr=127.0.0.1 Port=$((port + 2)) CPUs=2 RealMemory=2000
PartitionName=main Nodes=node1,node2 Default=YES
END

start() {
  name=$1
  shift
  "$@" > "$name.log" 2>&1 &
  daemons="$! $daemons"
}
nodes_are_idle() { [ "$(sinfo -h -t idle -o %D 2>/dev/null)" = 2 ]; }
mkdir state spool-node1 spool-node2
(umask 077 && head -c 128 /dev/urandom > munge.key)
start munge munged -F -f --key-file="$stage/munge.key" --socket="$stage/munge.sock" \
  --pid-file="$stage/munge.pid" --seed-file="$stage/munge.seed"
wait_until test -S munge.sock
start slurmctld slurmctld -D
for node in node1 node2; do start $node slurmd -D -N $node; done
wait_until nodes_are_idle

# Each file is the code block after the line that ends with its name and a colon.
for file in job.sh launch.sh permanent.R; do
  awk -v title="\`$file\`:\$" '
    $0 ~ title { found = 1 }
    found && /^```/ { if (inside) exit; inside = 1; next }
    inside' "$docs" > $file
  [ -s $file ] || fail "$docs does not show $file."
done
chmod +x launch.sh
Rscript -e 'set.seed(1); saveRDS(matrix(rnorm(34^2), 34), "matrix.rds")'

blocks() { find blocks -name '*.block' -printf '%f %i %T@\n' 2>/dev/null | sort; }
has_begun() {
  ! queue_is_empty || fail "The job ended before it could be cancelled."
  [ "$(blocks | wc -l)" -gt 0 ]
}
job=$(sbatch --parsable --ntasks=$tasks job.sh)
wait_until has_begun
workers=$(squeue -h -s -o '%i %N' | grep -E '[.][0-9]+ ' | cut -d ' ' -f 2 | sort | xargs)
scancel "$job"
wait_until queue_is_empty
blocks > before.txt
echo "$tasks tasks had workers on: $workers"
case $workers in
  "node1 node1 node2" | "node1 node2 node2") ;;
  *) fail "There should be one worker for each task." ;;
esac
[ ! -e permanent.rds ] || fail "The job ended before it could be cancelled."

job=$(sbatch --parsable --ntasks=$tasks job.sh)
wait_until queue_is_empty
[ -e permanent.rds ] || fail "The second job gave no result."
echo "Cancelled after $(wc -l < before.txt) of $(blocks | wc -l) blocks, and submitted again."
[ -z "$(blocks | comm -13 - before.txt)" ] || fail "Finished blocks were computed again."
Rscript -e 'stopifnot(identical(readRDS("permanent.rds"), gendet::permanent(readRDS("matrix.rds"))))'
echo "The result is that of one process, bit for bit."
