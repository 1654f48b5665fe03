package dev.spillway.common.topic;

import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Collectors;

/** The cluster's settings on the control topic, where workers can read them. */
public final class PublishedSettings {
  private static final int TYPE = 36;
  private static final String NAME = "all";

  private PublishedSettings() {}

  /** Returns when the brokers have these values, by key. */
  public static void publish(ControlTopic control, SortedMap<String, String> values) {
    if (!values.equals(read(control.catchUp()).orElse(Map.of()))) {
      WireWriter out = MessageFormat.writeType(TYPE, new WireWriter(256));
      out.list(
          List.copyOf(values.entrySet()),
          (entry, to) -> to.text(entry.getKey()).text(entry.getValue()));
      control.put(ControlTopic.Shelf.SETTINGS, NAME, Bytes.of(out.toArray()));
    }
  }

  /** Gives some settings the published values now, and whenever more is read of the topic. */
  public static void follow(ControlTopic control, Settings settings) {
    control.watch(ControlTopic.Shelf.SETTINGS, () -> read(control).ifPresent(settings::useCluster));
  }

  /** Nothing if none were ever published, as far as the topic has been read. */
  public static Optional<Map<String, String>> read(ControlTopic control) {
    return control
        .get(ControlTopic.Shelf.SETTINGS, NAME)
        .map(
            bytes ->
                MessageFormat.expect(TYPE, bytes)
                    .list(in -> Map.entry(in.text(), in.text()))
                    .stream()
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
  }
}
