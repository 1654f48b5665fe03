package dev.spillway.ingest.census;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.infer.Declarations;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.parse.Tape;
import dev.spillway.ingest.split.EndedGroup;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Walk;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.RecordReader;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/** What some sources with one root element have shown. */
public final class Census {
  private final Seen top = new Seen(ElementName.written(""));
  private final Budget budget = new Budget();
  private final @Nullable Dialect dialect;
  private @Nullable Declarations inlineSchema;

  /** How many records were too damaged to be seen. */
  long damaged;

  @Nullable String failure;

  /** The local names down to an element that was too large to be seen. */
  List<String> tooLarge = List.of();

  Census(@Nullable Dialect dialect) {
    this.dialect = dialect;
  }

  /**
   * Reads a source on so many threads. Damaged records, and all after a fault that ends the source,
   * are passed over: its load reports them.
   *
   * @param groups the local names down to the parents of the records, as far as those are known
   */
  public static Census of(
      Reading reading, List<List<String>> groups, int threads, LongConsumer progress) {
    return new SourceScan(reading, threads, progress).run(groups);
  }

  /** Reads stored rejects by the mapping that their feed has now. */
  public static Census ofRejects(List<Map.Entry<Reading, Split>> rejects, Mapping mapping) {
    Census all = new Census(mapping.dialect());
    rejects.forEach(
        reject ->
            all.add(
                new Census(mapping.dialect())
                    .take(reject.getKey(), mapping, reject.getValue(), path -> false, bytes -> {}),
                false));
    return all;
  }

  /** Whether an element is a schema that travels with its data. */
  public static boolean isInlineSchema(Name element) {
    return element.uri().equals(XMLConstants.W3C_XML_SCHEMA_NS_URI)
        && element.localName().equals("schema");
  }

  /** The document, whose children are the roots. */
  public Seen top() {
    return top;
  }

  /** The local name of the first root element; empty if none was seen. */
  public String root() {
    return top.children().stream().map(root -> root.name().localName()).findFirst().orElse("");
  }

  public @Nullable Dialect dialect() {
    return dialect;
  }

  public Optional<Declarations> inlineSchema() {
    return Optional.ofNullable(inlineSchema);
  }

  /** How many elements were not well-formed, and so have had no say. */
  public long damaged() {
    return damaged;
  }

  /** Why the source could not be read to its end. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** Adds another source. */
  public void add(Census other) {
    add(other, false);
  }

  void add(Census later, boolean goesOn) {
    top.add(later.top, goesOn, budget);
    damaged += later.damaged;
    failure = failure == null ? later.failure : failure;
    tooLarge = tooLarge.isEmpty() ? later.tooLarge : tooLarge;
    inlineSchema = inlineSchema == null ? later.inlineSchema : inlineSchema;
  }

  void use(Declarations schema) {
    inlineSchema = schema;
  }

  /** Adds each group that it hears of. */
  EndedGroup.Listener groups(Reading reading) {
    Recorder recorder = recorder(reading);
    return group -> {
      Seen seen =
          group.kind() == 0 ? null : recorder.add(group.tape(), group.ancestors(), group.ordinal());
      if (seen != null) {
        seen.tooLarge |= Openings.isTooLarge(group.bytes(), group.marks());
      }
    };
  }

  /** Adds a split, up to any record that is too large and whose path can be opened. */
  Census take(
      Reading reading,
      Mapping mapping,
      Split split,
      Predicate<List<String>> canOpen,
      LongConsumer progress) {
    Recorder recorder = recorder(reading);
    try (Tape tape = new Tape(reading.options().limits(), reading.options().tempFiles())) {
      Walk.Visitor visitor =
          (record, context) -> {
            if (Openings.isTooLarge(record) && canOpen.test(namesOf(record))) {
              tooLarge = namesOf(record);
              return false;
            }
            try {
              tape.read(record, context::labelling);
              recorder.add(tape, record.ancestors(), record.ordinal());
            } catch (XmlFault fault) {
              damaged++;
            }
            return true;
          };
      failure =
          new Walk(reading, mapping, progress).through(split, visitor, groups(reading)).failure();
      return this;
    } catch (IOException e) {
      throw Failure.outside("cannot delete a temp file", e);
    }
  }

  private Recorder recorder(Reading reading) {
    return new Recorder(top, budget, dialect, reading.options().limits().textSize());
  }

  private static List<String> namesOf(RecordReader record) {
    return Stream.concat(record.ancestors().stream().map(Ancestor::name), Stream.of(record.name()))
        .map(ElementName::localName)
        .toList();
  }
}
