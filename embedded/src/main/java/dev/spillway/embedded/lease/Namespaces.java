package dev.spillway.embedded.lease;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Names what gives a port and a process id their meaning. Two containers, or two machines, that
 * share a home differ in one or both. A name is unique for as long as a process lives under it.
 *
 * @param network equal for processes that have the same loopback
 * @param processes equal for processes that mean the same by a process id
 */
public record Namespaces(String network, String processes) {
  private static final Path OWN = Path.of("/proc/self/ns");
  private static final Path BOOT = Path.of("/proc/sys/kernel/random/boot_id");

  /** Those of this process. On a system without namespaces, all processes have the same. */
  public static Namespaces own() throws IOException {
    return new Namespaces(name("net"), name("pid"));
  }

  /** Whether this system has them at all. */
  public static boolean exist() {
    return Files.isDirectory(OWN);
  }

  private static String name(String kind) throws IOException {
    Path link = OWN.resolve(kind);
    return (Files.isSymbolicLink(link) ? Files.readSymbolicLink(link).toString() : kind)
        + (Files.isReadable(BOOT) ? "@" + Files.readString(BOOT).strip() : "");
  }
}
