package dev.spillway.common.message;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.stream.Stream;

/**
 * A record that was not loaded.
 *
 * @param number its place among the records of its split
 * @param offset where it starts in its source, in bytes
 * @param line the line of the fault, with {@code column}
 * @param message the cause and the way out, without the place
 * @param excerpt the faulty line with a mark under the fault; may be empty
 * @param xml the record's own bytes; empty if they were too many or not at hand
 * @param context what a reader needs to parse those bytes again
 */
public record Reject(
    long number,
    long offset,
    long line,
    long column,
    String message,
    String excerpt,
    Bytes xml,
    Bytes context) {

  /** Says where, what and what to do. */
  public String describe(String source) {
    String[] parts = message.split("\n", 2);
    return Stream.of(
            source + ":" + line + ":" + column + ": " + parts[0],
            excerpt,
            parts.length > 1 ? parts[1] : "")
        .filter(part -> !part.isEmpty())
        .collect(joining("\n"));
  }

  void writeTo(WireWriter out) {
    out.number(number).number(offset).number(line).number(column).text(message).text(excerpt);
    out.value(xml.toArray()).value(context.toArray());
  }

  static Reject read(WireReader in) {
    return new Reject(
        in.number(),
        in.number(),
        in.number(),
        in.number(),
        in.text(),
        in.text(),
        in.bytes(),
        in.bytes());
  }
}
