package dev.spillway.engine.job;

import dev.spillway.common.message.Reject;
import dev.spillway.common.wire.WireReader;
import dev.spillway.ingest.split.Checkpoints;
import dev.spillway.xml.split.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * A reject's XML, for reading only: a byte that is not valid shows as U+FFFD.
 *
 * @param xml null if it was not kept
 * @param fault where in it the fault is, or -1
 */
public record RejectText(@Nullable String xml, int fault) {
  public static RejectText of(Reject reject) {
    if (reject.xml().length() == 0) {
      return new RejectText(null, -1);
    }
    Checkpoint start = Checkpoints.read(new WireReader(reject.context().toArray()));
    String xml = new String(reject.xml().toArray(), start.prolog().encoding().scanned());
    long line = start.place().line();
    long column = start.place().column();
    for (int at = 0; at < xml.length(); at = xml.offsetByCodePoints(at, 1)) {
      if (line == reject.line() && column == reject.column()) {
        return new RejectText(xml, at);
      }
      boolean endsLine =
          xml.charAt(at) == '\n' || (xml.charAt(at) == '\r' && !xml.startsWith("\n", at + 1));
      line += endsLine ? 1 : 0;
      column = endsLine ? 1 : column + 1;
    }
    return new RejectText(xml, -1);
  }
}
