#!/bin/bash
# Installs Slurm from Debian's packages if it is missing, and runs the tests of this folder. It needs root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

if [[ $EUID -ne 0 ]]; then
  echo 'This test installs packages and makes namespaces, so run it as root.' >&2
  exit 2
fi

# Debian starts a daemon as it installs it, unless policy-rc.d forbids that, and again at every boot.
install_without_starting() (
  policy=/usr/sbin/policy-rc.d
  if [[ ! -e $policy ]]; then
    trap 'rm -f "$policy"' EXIT
    printf '#!/bin/sh\nexit 101\n' > "$policy"
    chmod +x "$policy"
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
  for package in "$@"; do
    if [[ -e /etc/init.d/$package ]]; then update-rc.d "$package" disable; fi
  done
)

missing=()
command -v munged > /dev/null || missing+=(munge)
command -v slurmctld > /dev/null || missing+=(slurmctld)
command -v slurmd > /dev/null || missing+=(slurmd)
command -v sbatch > /dev/null || missing+=(slurm-client)
command -v ip > /dev/null || missing+=(iproute2)
[[ ${#missing[@]} -eq 0 ]] || install_without_starting "${missing[@]}"

export XMLTAPE_SLURM_FOLDER
XMLTAPE_SLURM_FOLDER=$(mktemp -d)
trap 'rm -rf "$XMLTAPE_SLURM_FOLDER"' EXIT

# The cluster has a network of its own, with nothing but loopback. It also has its own process ids, so every
# daemon and job dies with the test. Slurm's address look-ups fail unless there is a second address.
unshare --net --pid --fork --kill-child --mount-proc bash -ec '
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo
  npx vitest run --project slurm "$@"
  exit' bash "$@"
