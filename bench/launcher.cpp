// Runs a command and writes its wall time, CPU time (seconds) and peak memory (bytes) to descriptor 3.
// Node cannot read a child's resource usage, and a child of Node would start with Node's own peak memory.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>

#ifdef __APPLE__
constexpr double bytesPerUnit = 1;
#else
constexpr double bytesPerUnit = 1024;
#endif

static double seconds(timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

int main(int, char** argv) {
  auto start = std::chrono::steady_clock::now();
  pid_t child = fork();
  if (child == 0) {
    close(3);
    execvp(argv[1], argv + 1);
    std::perror(argv[1]);
    _exit(127);
  }
  int status;
  rusage usage;
  if (child < 0 || wait4(child, &status, 0, &usage) < 0) {
    std::perror("launcher");
    return 126;
  }
  std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
  dprintf(3, "%f %f %.0f", wall.count(), seconds(usage.ru_utime) + seconds(usage.ru_stime),
          usage.ru_maxrss * bytesPerUnit);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
