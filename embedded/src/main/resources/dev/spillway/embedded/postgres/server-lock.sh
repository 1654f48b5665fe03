# Runs in the data folder, and exits with 75 if a server holds the lock.
#   FILE probe
#   FILE start NETWORK PROCESSES COMMAND...
set -eu
file=$1
exec 9<>"$file"

# Takes flock's letter for the kind of lock, and Perl's number. macOS has only Perl.
lock() {
  status=0
  if command -v flock >/dev/null; then
    flock -n "-$1" 9 || status=$?
  elif command -v perl >/dev/null; then
    perl -e 'open(my $file, "+<&=", 9) or exit 2; flock($file, $ARGV[0] | 4) or exit 1' "$2" || status=$?
  else
    echo "neither flock nor perl is on the PATH; install util-linux"
    exit 1
  fi
  case $status in 0) ;; 1) exit 75 ;; *) exit 1 ;; esac
}

if [ "$2" = probe ]; then
  lock s 1
  exit 0
fi
lock x 2
printf '%s\n' "$3" "$4" >"$file"
# The process that it names is gone, but the number may be another's by now, which PostgreSQL would mistake.
rm -f postmaster.pid
shift 4
exec "$@"
