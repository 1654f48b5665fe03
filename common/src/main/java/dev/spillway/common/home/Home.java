package dev.spillway.common.home;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** The layout of a home. Nothing is created until something is stored. */
public record Home(Path path) {
  public static final String VARIABLE = "SPILLWAY_HOME";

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
      return PrivateFiles.createFolder(PrivateFiles.createFolder(path).resolve(name));
    } catch (IOException e) {
      throw Failure.outside(
          "cannot write to the home " + path + " (set " + VARIABLE + " to use another)", e);
    }
  }
}
