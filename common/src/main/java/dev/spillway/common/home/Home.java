package dev.spillway.common.home;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The layout of a home. Nothing is created until something is stored. */
public record Home(Path path) {
  public static final String VARIABLE = "SPILLWAY_HOME";

  /**
   * The format of what this release keeps in a home. It includes the major version of the embedded
   * PostgreSQL.
   */
  private static final int FORMAT = 1;

  public Home {
    path = path.toAbsolutePath().normalize();
  }

  /** Returns the home that the environment names, or {@code ~/.spillway}. */
  public static Home of(Map<String, String> environment) {
    String named = environment.getOrDefault(VARIABLE, "");
    if (!named.isEmpty()) {
      return new Home(Path.of(named));
    }
    return new Home(
        Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")), ".spillway"));
  }

  /** Fails if a newer release has used the home. */
  public void checkFormat() {
    Path file = path.resolve("version");
    try {
      String format = Files.exists(file) ? Files.readString(file).strip() : "0";
      if (!format.matches("[0-9]{1,9}")) {
        throw Failure.outside(
            file
                + " does not hold the number of a format\nIs "
                + VARIABLE
                + " a folder that something else uses?");
      } else if (Integer.parseInt(format) > FORMAT) {
        throw Failure.outside(
            "The home %s has format %s, from a newer Spillway; this one knows up to %d.%nUpgrade Spillway, or set %s to another folder."
                .formatted(path, format, FORMAT, VARIABLE));
      }
    } catch (IOException e) {
      throw Failure.outside("cannot read " + file, e);
    }
  }

  public Path settingsFile() {
    return path.resolve("spillway.ini");
  }

  /** Where jobs from the ingest topic may read, unless the settings say otherwise. */
  public Path inbox() {
    return path.resolve("inbox");
  }

  public Path logFile() {
    return path.resolve("logs").resolve("spillway.log");
  }

  /** Returns a folder in the home, after creating both for their owner alone. */
  public Path folder(String name) {
    try {
      if (!Files.exists(PrivateFiles.createFolder(path).resolve("version"))) {
        PrivateFiles.replace(path.resolve("version"), FORMAT + "\n");
      }
      checkFormat();
      return PrivateFiles.createFolder(path.resolve(name));
    } catch (IOException e) {
      throw Failure.outside(
          "cannot write to the home " + path + " (set " + VARIABLE + " to use another)", e);
    }
  }
}
