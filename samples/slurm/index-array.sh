#!/bin/bash
# Builds one store on a Slurm cluster: a job array indexes the shards, and a job that depends on it merges them.
#
#   index-array.sh SHARDS STORE <inputs and flags of xmltape index...>
#
# Run it from the login node. It submits itself, and prints the id of the merge job. Every node must have
# xmltape on its PATH, and must see the current folder, the inputs and STORE at the same paths.
# Edit the lines below, or set variables such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
#
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

submit() {
  if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "Usage: $0 SHARDS STORE <inputs and flags of xmltape index...>" >&2
    exit 2
  fi
  local count=$1 store work array merge
  store=$(realpath -m -- "$2")
  shift 2

  # The shards lie beside the store, so that the merge can link their files. Each run has its own folder.
  mkdir -p "$(dirname "$store")"
  work=$(mktemp -d "$store.job-XXXXXX")
  mkdir "$work/shards" "$work/attempts"

  # On a site with several clusters, sbatch prints "id;cluster".
  array=$(sbatch --parsable --job-name=xmltape-index --array="1-$count" --output="$work/index-%a.log" \
    "$0" --index "$work" "$count" "$@")
  merge=$(sbatch --parsable --job-name=xmltape-merge --output="$work/merge.log" \
    --dependency="afterok:${array%;*}" --kill-on-invalid-dep=yes "$0" --merge "$work" "$store")
  echo "Job ${array%;*} indexes $count shards, and job ${merge%;*} merges them. The logs are in $work" >&2
  echo "${merge%;*}"
}

# Each attempt writes a folder of its own, and renames it when the shard is whole. A requeued task thus never
# meets the lock of an earlier attempt, which may even be alive on a node that Slurm has lost.
index_shard() {
  local work=$1 count=$2 index=$SLURM_ARRAY_TASK_ID
  shift 2
  local shard=$work/shards/$index attempt=$work/attempts/$index.${SLURM_RESTART_COUNT:-0}
  [[ -d $shard ]] && return
  rm -rf "$work/attempts/$index".* || true
  xmltape index --shard "$index/$count" --threads "${SLURM_CPUS_PER_TASK:-1}" -o "$attempt" "$@"
  mv -T "$attempt" "$shard" || [[ -d $shard ]]
}

merge_shards() {
  local work=$1 store=$2
  if [[ ! -e $work/merged ]]; then
    # The lock of a writer that was killed on another node counts as dead after 60 s of silence.
    local locks=("$store"/*.lock)
    if [[ -e ${locks[0]} ]]; then
      echo "Waiting 65 s for the lock on $store to expire" >&2
      sleep 65
    fi
    xmltape merge "$work"/shards/* -o "$store"
    touch "$work/merged"
  fi
  rm -rf "$work/shards" "$work/attempts"
}

case ${1:-} in
  --index) index_shard "${@:2}" ;;
  --merge) merge_shards "${@:2}" ;;
  *) submit "$@" ;;
esac
