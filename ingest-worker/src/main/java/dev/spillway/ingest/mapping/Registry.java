package dev.spillway.ingest.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.settings.Sizes;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The mappings that are registered for all workers, as far as the control topic has been read. One
 * outranks a ready mapping of its name.
 */
public final class Registry {
  /** The newest version of a registered mapping. */
  public record Entry(String name, Instant added, MappingText text) {}

  private static final int TYPE = 33;

  /** Leaves room for the rest of a plan in a message of 1 MB. */
  private static final int LARGEST = 640 << 10;

  private final ControlTopic control;

  public Registry(ControlTopic control) {
    this.control = control;
  }

  /** Fails unless a mapping is small enough to travel to workers. */
  public static MappingText portable(Mapping mapping) {
    long size = (long) mapping.text().getBytes(UTF_8).length + mapping.schemaFiles().length();
    if (size > LARGEST) {
      throw Failure.usage(
          "the mapping %s comes to %s with its packed schema, and workers take up to %s%nUse it with spillway load."
              .formatted(mapping.name(), Sizes.format(size), Sizes.format(LARGEST)));
    }
    return mapping.asText();
  }

  /** When this returns, every job that names the mapping and has not started gets this version. */
  public void add(Mapping mapping, Instant now) {
    WireWriter out = MessageFormat.writeType(TYPE, new WireWriter(1024)).number(now.toEpochMilli());
    portable(mapping).writeTo(out);
    control.put(ControlTopic.Shelf.MAPPING, mapping.name(), Bytes.of(out.toArray()));
  }

  public void remove(String name) {
    if (find(name).isEmpty()) {
      throw Failure.usage("no mapping " + Phrases.quote(name) + " is registered");
    }
    control.remove(ControlTopic.Shelf.MAPPING, name);
  }

  public Optional<Entry> find(String name) {
    return control.get(ControlTopic.Shelf.MAPPING, name).map(bytes -> entry(name, bytes));
  }

  public List<Entry> all() {
    return control.all(ControlTopic.Shelf.MAPPING).entrySet().stream()
        .map(stored -> entry(stored.getKey(), stored.getValue()))
        .toList();
  }

  /** The names that jobs can give, each with when it was registered unless it is a ready one. */
  public SortedMap<String, Optional<Instant>> names() {
    SortedMap<String, Optional<Instant>> names = new TreeMap<>();
    ReadyMappings.NAMES.forEach(name -> names.put(name, Optional.empty()));
    all()
        .forEach(
            entry ->
                names.put(
                    entry.name(), Optional.of(entry.added().truncatedTo(ChronoUnit.SECONDS))));
    return names;
  }

  /** The registered or ready mapping of a name. */
  public MappingText require(String name) {
    return find(name)
        .map(Entry::text)
        .or(() -> ReadyMappings.text(name))
        .orElseThrow(
            () ->
                Failure.usage(
                    "there is no mapping "
                        + Phrases.quote(name)
                        + "\n"
                        + Suggestion.offer(name, names().keySet())
                        + " spillway mappings add registers another."));
  }

  private static Entry entry(String name, Bytes stored) {
    WireReader in = MessageFormat.expect(TYPE, stored);
    return new Entry(name, Instant.ofEpochMilli(in.number()), MappingText.read(in));
  }
}
