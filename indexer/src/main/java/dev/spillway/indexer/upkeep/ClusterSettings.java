package dev.spillway.indexer.upkeep;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Setting;
import dev.spillway.common.settings.SettingsFile;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.PublishedSettings;
import dev.spillway.indexer.database.Database;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/**
 * The settings that hold for all processes. The database keeps them, and so does a backup. Workers
 * read a copy on the control topic, which the indexers keep the same.
 */
public final class ClusterSettings {
  private final Database database;

  public ClusterSettings(Database database) {
    this.database = database;
  }

  /** Fails unless a value, or the removal of one, can be stored. */
  public static void check(Setting<?> setting, Optional<String> value) {
    Optional<String> why = setting.whyLocal();
    if (why.isPresent()) {
      throw Failure.usage(
          setting.key()
              + " cannot be set for all processes, because "
              + why.get()
              + "\nSet it on each host.");
    }
    value.ifPresent(text -> SettingsFile.check(setting, text));
  }

  /** By key. */
  public SortedMap<String, String> all() {
    SortedMap<String, String> all = new TreeMap<>();
    database
        .jdbi()
        .useHandle(
            handle ->
                handle
                    .select("select key, value from spillway.setting")
                    .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
                    .forEach(entry -> all.put(entry.getKey(), entry.getValue())));
    return all;
  }

  /** Stores or removes values, all or none. A job that is submitted afterwards goes by them. */
  public void change(Map<Setting<?>, Optional<String>> values, ControlTopic control) {
    values.forEach(ClusterSettings::check);
    database.write(
        handle -> {
          lock(handle);
          values.forEach(
              (setting, value) -> {
                handle.execute("delete from spillway.setting where key = ?", setting.key());
                value.ifPresent(
                    text ->
                        handle.execute(
                            "insert into spillway.setting values (?, ?)", setting.key(), text));
              });
          return values;
        });
    publish(control);
  }

  /** Makes the control topic's copy the same. */
  public void publish(ControlTopic control) {
    // What is published may be outdated by then, and must not stay after a newer copy.
    for (SortedMap<String, String> sent = null, now = all(); !now.equals(sent); now = all()) {
      PublishedSettings.publish(control, now);
      sent = now;
    }
  }

  private static void lock(Handle handle) {
    handle.execute("lock table spillway.setting in exclusive mode");
  }
}
