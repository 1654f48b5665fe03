package dev.spillway.xml.split;

import dev.spillway.xml.fault.Place;
import dev.spillway.xml.parse.Prolog;
import java.util.List;

/**
 * The start of a record, with all that a reader needs to begin there.
 *
 * @param offset in bytes; for an encoding that cannot be scanned, in those of its UTF-8 form
 * @param ordinal see {@link RecordReader#ordinal}
 * @param ancestors from the root down
 */
public record Checkpoint(
    long offset, long ordinal, Place place, Prolog prolog, List<Ancestor> ancestors) {}
