package dev.spillway.common.settings;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Changes the settings file of a home. */
public final class SettingsFile {
  private final Home home;

  public SettingsFile(Home home) {
    this.home = home;
  }

  /** Fails unless a value can be stored. */
  public static void check(Setting<?> setting, String value) {
    if (value.chars().anyMatch(Character::isISOControl)) {
      throw Failure.usage(setting.key() + " cannot hold a line break or another control character");
    }
    Settings.parse(setting, value, "");
  }

  /** Stores or removes several values, all or none. */
  public void setAll(Map<Setting<?>, Optional<String>> values) {
    values.forEach((setting, value) -> value.ifPresent(text -> check(setting, text)));
    change(
        file ->
            values.forEach(
                (setting, value) ->
                    value.ifPresentOrElse(
                        text -> file.set(setting, text), () -> file.unset(setting))));
  }

  /** Reads, edits and replaces the file under a lock, so that two changes at once both last. */
  private void change(Consumer<IniFile> edit) {
    // A file lock keeps other processes out, but not other threads.
    synchronized (SettingsFile.class) {
      try (FileChannel lock =
          FileChannel.open(
              home.folder("run").resolve("settings.lock"),
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE)) {
        lock.lock();
        IniFile file = IniFile.read(home.settingsFile());
        edit.accept(file);
        file.save();
      } catch (IOException e) {
        throw Failure.outside("cannot write " + home.settingsFile(), e);
      }
    }
  }
}
