package dev.spillway.ingest.convert;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.RecordMapping;
import dev.spillway.ingest.source.Source;
import java.io.IOException;
import java.util.Map;

/** Turns the record on the tape into the body of a {@link Row}. */
interface RecordMapper {
  /**
   * Returns the mapper that an entry asks for; {@code source} has the files that its records name.
   */
  static RecordMapper of(RecordMapping mapping, MapperContext context, Source source) {
    return mapping.action() == RecordKind.Action.IMPORT
        ? new ImporterMapper(context, source)
        : new PathMapper(mapping, context);
  }

  /** Whether the record on the tape is to be loaded at all. */
  boolean isWanted() throws IOException, MappingFault;

  /**
   * Writes the body into an empty buffer. After a misfit, that holds at least the key if it was
   * sound.
   *
   * @param ordinal stands in for a key if there is none
   */
  void map(long ordinal, WireWriter body) throws IOException, MappingFault;

  /** For each attribute's path, in how many records or rows it has found something so far. */
  Map<String, Long> matchCounts();
}
