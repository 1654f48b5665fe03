package dev.spillway.ingest.split;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * The children of an ancestor that come after one of its records.
 *
 * @param from the offset of that record
 * @param until where the ancestor ends
 * @param dropped the names of those that were too many to keep
 */
record Tail(int depth, long from, long until, List<KeptElement.Part> parts, List<String> dropped) {
  /** One that holds for any record, with just these children. */
  static Tail of(int depth, List<KeptElement> children) {
    return new Tail(
        depth,
        0,
        Long.MAX_VALUE,
        children.stream().map(child -> new KeptElement.Part(child, "", Long.MAX_VALUE)).toList(),
        List.of());
  }

  boolean covers(int itsDepth, long record) {
    return depth == itsDepth && from <= record && record < until;
  }

  void writeTo(WireWriter out) {
    out.number(depth).number(from).number(until);
    out.list(parts, (part, to) -> requireNonNull(part.element()).writeTo(to.number(part.offset())))
        .list(dropped, (name, to) -> to.text(name));
  }

  static Tail read(WireReader in) {
    return new Tail(
        in.smallNumber(),
        in.number(),
        in.number(),
        in.list(
            from -> {
              long offset = from.number();
              return new KeptElement.Part(KeptElement.read(from), "", offset);
            }),
        in.list(WireReader::text));
  }
}
