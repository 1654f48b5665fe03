package dev.spillway.embedded.postgres;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs PostgreSQL's programs, which refuse to run as root. For root they run as "nobody", who
 * cannot walk the path to a home such as /root/.spillway. So they are started inside their data
 * folder and name it /proc/self/cwd, and they lie in a folder that everyone can read.
 */
final class Programs {
  private static final int NOBODY = 65534;

  private final boolean asRoot =
      new UnixSystem().getUid() == 0 && "root".equals(System.getProperty("user.name"));
  private final Path bin;

  /** Unpacks the programs if need be, into {@code folder} for anyone but root. */
  Programs(Path folder) throws IOException {
    this.bin = Binaries.in(asRoot ? Binaries.sharedFolder() : folder);
    if (asRoot) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx--x--x"));
    }
  }

  /** How a program names the folder that it was started in. */
  String here() {
    return asRoot ? "/proc/self/cwd" : ".";
  }

  /** Hands a file or folder to the user that the programs run as. */
  Path give(Path path) throws IOException {
    if (asRoot) {
      Files.setAttribute(path, "unix:uid", NOBODY);
      Files.setAttribute(path, "unix:gid", NOBODY);
    }
    return path;
  }

  /** The command that runs one of the programs. */
  List<String> command(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(bin.resolve(program).toString()));
    command.addAll(List.of(arguments));
    return asTheirUser(command);
  }

  /** Makes any command run as the user that the programs run as. */
  List<String> asTheirUser(List<String> command) throws IOException {
    List<String> whole = new ArrayList<>(asRoot ? dropRoot() : List.of());
    whole.addAll(command);
    return whole;
  }

  /** Runs a program to its end, and fails with what it printed. */
  void run(Path folder, String program, String... arguments) throws IOException {
    Exit.of(folder, command(program, arguments)).check(program);
  }

  private static List<String> dropRoot() throws IOException {
    if (!Files.isDirectory(Path.of("/proc/self/cwd"))) {
      throw new IOException(
          "on this system it cannot be started by root; run Spillway as another user");
    } else if (Files.isExecutable(Path.of("/usr/bin/setpriv"))) {
      return List.of(
          "/usr/bin/setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups");
    }
    return List.of("chroot", "--userspec=" + NOBODY + ":" + NOBODY, "--skip-chdir", "/");
  }
}
