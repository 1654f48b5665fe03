# Runs in the data folder, as the server's user, with the server's process id and log.
# Prints the name of one of the Whereabouts.
if [ "/proc/$1/cwd" -ef . ] && [ "$(cat "/proc/$1/comm")" = postgres ]; then
  if [ "/proc/$1/ns/net" -ef /proc/self/ns/net ]; then echo HERE; else echo ELSEWHERE; fi
elif [ ! -e "$2" ]; then
  echo NOWHERE
elif stat -f -c %T . | grep -qE '^(nfs|smb|cifs|ceph|fuse|v9fs)'; then
  # On these file systems a lease says nothing of other machines.
  echo UNKNOWN
else
  # Each process of a server has the log open for writing. While any has, in whichever namespace,
  # Linux refuses a read lease (F_SETLEASE, F_RDLCK) on the file with EAGAIN.
  perl -e 'open(my $log, "<", $ARGV[0]) or die;
           print fcntl($log, 1024, 0) ? "NOWHERE" : $! == 11 ? "ELSEWHERE" : die' "$2" 2>/dev/null || echo UNKNOWN
fi
