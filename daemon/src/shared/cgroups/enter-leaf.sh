# Runs a command in a leaf of the scope that systemd has just delegated to it: cgroup v2 gives
# controllers only to the children of a cgroup that holds no process itself. The keeper cannot do
# this later, because its wrapper is outside its PID namespace. A failure here shows once a colony
# asks for a limit.
leaf=/sys/fs/cgroup$(sed -n 's/^0:://p' /proc/self/cgroup)/colony-keeper
mkdir "$leaf" && echo 0 >"$leaf/cgroup.procs"
exec "$@"
