#!/usr/bin/env bash
# Build the Dockerfile with buildah, and run the image with a read-only root and no network.
# Needs root on Debian with buildah, debootstrap and iproute2, but no container engine and no image registry:
# the base image is made with debootstrap. Usage: deploy/try-image.sh [WORK_FOLDER], which can be used again.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
work=$(realpath "${1:-$(mktemp -d)}")
export BUILDAH_ISOLATION=chroot

buildah() { command buildah --storage-driver vfs --root "$work/storage" --runroot "$work/run" "$@"; }

make_base() {
  [ -d "$work/root" ] || debootstrap --variant=minbase --include=python3,python3-venv,ca-certificates bookworm "$work/root"
  rm -f "$work"/root/var/cache/apt/archives/*.deb
  # Trust what this machine trusts, for networks that inspect TLS.
  cp /etc/ssl/certs/ca-certificates.crt "$work/root/etc/ssl/certs/"
  local container
  container=$(buildah from scratch)
  buildah add --quiet "$container" "$work/root" /
  buildah config --env PATH=/usr/sbin:/usr/bin:/sbin:/bin --env PIP_CERT=/etc/ssl/certs/ca-certificates.crt "$container"
  buildah commit --quiet --rm "$container" vaxdash-base
}

# Read an array from the image's own configuration, so that what is tried is what the Dockerfile says.
configured() { buildah inspect --type image --format "{{range $1}}{{println .}}{{end}}" vaxdash; }

inside() { buildah run --network host --volume "$work/data:/data" --volume "$work/cache:/cache" vaxdash-trial -- "$@"; }

# This runs in new mount, network and process namespaces, which hold only a loopback interface and end with it.
try() {
  ip link set lo up
  local root command health
  root=$(buildah mount vaxdash-trial)
  touch "$root/etc/hosts" # A mount point that buildah would otherwise have to make.
  mount --bind "$root" "$root"
  mount -o remount,bind,ro "$root"
  mount -t tmpfs -o mode=755 tmpfs "$root/run" # buildah keeps a file here. The image's user cannot write to it.
  mapfile -t command < <(configured .Docker.Config.Cmd | grep .)
  mapfile -t health < <(configured .Docker.Config.Healthcheck.Test | grep . | tail -n +2)
  inside true
  if inside "${health[@]}" 2>/dev/null; then echo "The health check passes with no server." >&2 && exit 1; fi
  inside "${command[@]}" &
  for _ in $(seq 60); do
    inside "${health[@]}" 2>/dev/null && break
    sleep 1
  done
  inside "${health[@]}"
  inside python3 - <"$source/deploy/check_container.py"
}

if [ "${2:-}" = --inside ]; then
  try
  exit
fi

mkdir -p "$work"
buildah inspect --type image vaxdash-base >/dev/null 2>&1 || make_base
buildah build --format docker --pull-never --build-arg BASE_IMAGE=localhost/vaxdash-base --tag vaxdash "$source"
buildah rm vaxdash-trial >/dev/null 2>&1 || true
buildah from --pull-never --name vaxdash-trial localhost/vaxdash >/dev/null
rm -rf "$work/data" "$work/cache"
install -d -o 10001 -g 10001 "$work/data" "$work/cache"
unshare --mount --net --pid --fork --mount-proc "$0" "$work" --inside
buildah rm vaxdash-trial >/dev/null
buildah images --format "{{.Name}} {{.Size}}"
echo "The image works. Delete $work when you are done with it."
