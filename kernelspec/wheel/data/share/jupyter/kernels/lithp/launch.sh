# Starts the wheel's binary: sh launch.sh JUPYTER_PREFIX ARGUMENT...
#
# A wheel cannot know where it will be installed, and `jupyter kernelspec install` may copy this folder
# anywhere. So the binary is looked for, in the likeliest place first.

here=${0%/*}
jupyter_prefix=$1
shift

start() {
    [ -f "$1" ] && [ -x "$1" ] && exec "$@"
}

start "$here/../../../../bin/lithp" "$@"
for compiled in "$here"/__pycache__/origin.*.pyc; do
    origin=$(LC_ALL=C grep -aos '/[^[:cntrl:]]*/origin\.py' "$compiled") &&
        start "${origin%/share/jupyter/*}/bin/lithp" "$@"
done
start "$jupyter_prefix/bin/lithp" "$@"
start "$(command -v lithp)" "$@"

echo "lithp: the kernelspec in $here cannot find its binary. Run \`lithp install\` to write one that can." >&2
exit 127
