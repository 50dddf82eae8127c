#!/bin/bash
# Runs as root in the virtual machine once it has booted, and prints what it finds as "@NAME VALUE".
say() { printf '\n@%s %s\n' "$1" "$(tr '\n' ' ' <<<"$2")"; }
unit() { systemctl show --value --property="$1" ringout; }
api() { curl -sS -b /tmp/cookies -c /tmp/cookies -H 'content-type: application/json' "${@:2}" "http://127.0.0.1$1"; }
await() {
  local deadline=$((SECONDS + 120))
  until eval "$1"; do
    [ $SECONDS -lt $deadline ] || return 1
    sleep 1
  done
}

say state "$(unit ActiveState) $(unit NRestarts)"
say user "$(ps -o user= -p "$(unit MainPID)")"
say withoutCard "$(api /api/health)"
say login "$(api /api/login -d '{"secret":"from the boot partition"}')"

ip link add venue type veth peer name phone
ip address add 192.0.2.7/24 dev venue
ip link set phone up
ip link set venue up
await 'getent ahostsv4 ringout.local >/dev/null'
say name "$(curl -sS -4 -o /dev/null -w '%{remote_ip} %{http_code}' http://ringout.local/)"
say advert "$(avahi-browse --terminate --parsable _http._tcp)"

# An emulated processor is far too slow for the whole engine.
api /api/settings -X PATCH -d '{"audio.periodSamples":1024,"channels.0.canceller.mode":"off"}'
modprobe snd-dummy
await 'api /api/health | grep -q running'
say withCard "$(api /api/health)"
say realTime "$(ps -L -u ringout -o cls=,comm= | grep FF)"
say checks "$(api /api/system/doctor)"
api /api/settings -X PATCH -d '{"audio.device":"absent"}'

fed=$(unit WatchdogTimestampMonotonic)
await "[ \$(unit WatchdogTimestampMonotonic) != $fed ]" && say fed "$(unit NRestarts)"
hung=$(unit MainPID)
kill -STOP "$hung"
await "[ \$(unit NRestarts) -gt 0 ] && [ \$(unit ActiveState) = active ]"
say afterHang "$(unit ActiveState) $(unit NRestarts)"
say kept "$(api /api/settings | grep -o '"periodSamples":[0-9]*')"

systemctl stop ringout
say stopped "$(unit Result) $(pgrep -c -u ringout node)"
journalctl --no-pager -o short-monotonic -u ringout -u ringout-name
