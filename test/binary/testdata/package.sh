#!/bin/bash
# Installs, runs, upgrades and removes the package $1. It runs in a mount namespace of its own, where all that it
# writes to the system lands in the folder $2.
set -euxo pipefail
package=$1 scratch=$2
PATH=/usr/sbin:/usr/bin:/sbin:/bin

mount -t tmpfs tmpfs /run # which also hides the machine's own systemd from the package's scripts
for folder in /etc /usr /var /lib; do
	[ -L $folder ] && continue
	mkdir -p "$scratch$folder"/{upper,work}
	mount -t overlay overlay -o "lowerdir=$folder,upperdir=$scratch$folder/upper,workdir=$scratch$folder/work" $folder
done

dpkg --force-unsafe-io --install "$package"
[ "$(stat -c '%U:%G %a' /etc/ambit/ambit.yaml /var/lib/ambit)" = $'root:ambit 640\nambit:ambit 700' ]
unit=/lib/systemd/system/ambit.service
[ -z "$(systemd-analyze verify --man=no --recursive-errors=no $unit 2>&1)" ]
bash -c 'source /usr/share/bash-completion/completions/ambit && complete -p ambit'

setting() { sed -n "s/^$1=//p" $unit; }
as_service=(setpriv --reuid "$(setting User)" --regid "$(setting Group)" --init-groups --no-new-privs)
ambit() { "${as_service[@]}" /usr/bin/ambit --config /etc/ambit/ambit.yaml "$@"; }
echo 'model: governance' >>/etc/ambit/ambit.yaml
cd "$(setting WorkingDirectory)"
"${as_service[@]}" $(setting ExecStart) &
trap 'kill $(jobs -p) 2>/dev/null || true' EXIT
ambit ready --timeout 2m
ambit tenants create acme --owner ada
ambit check --tenant acme ada agent.deregister
kill %1
wait %1

# An upgrade keeps the settings, and the service can still read them.
dpkg --force-unsafe-io --install "$package"
grep -x 'model: governance' /etc/ambit/ambit.yaml
ambit check --tenant acme ada agent.deregister

dpkg --remove ambit
[ ! -e /usr/bin/ambit ]
[ -e /etc/ambit/ambit.yaml ]
dpkg --purge ambit
[ ! -e /etc/ambit ]
[ -s /var/lib/ambit/directory.db ]
