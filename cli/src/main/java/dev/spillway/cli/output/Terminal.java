package dev.spillway.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.json.Json;
import java.io.BufferedWriter;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.Writer;

/** The two output streams, in UTF-8, with a status line that keeps out of the way of all else. */
public final class Terminal {
  private static final String CLEAR_LINE = "\r\033[K";

  private final OutputStream bytesOut;
  private final Writer out;
  private final PrintStream err;
  private final boolean interactive;
  private boolean statusShown;
  private boolean muted;
  private volatile boolean outputClosed;

  /** Creates a terminal; {@code interactive} says whether a person is watching standard error. */
  public Terminal(OutputStream out, OutputStream err, boolean interactive) {
    this.err = new PrintStream(err, true, UTF_8);
    this.interactive = interactive;
    this.bytesOut =
        new FilterOutputStream(out) {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            clearStatus();
            try {
              this.out.write(bytes, offset, length);
            } catch (IOException e) {
              outputClosed = Failure.reason(e).contains("Broken pipe");
              throw e;
            }
          }
        };
    this.out = new BufferedWriter(new OutputStreamWriter(bytesOut, UTF_8));
  }

  /** Standard output, for what is not text. */
  public OutputStream bytesOut() {
    return bytesOut;
  }

  /** Standard output, buffered. */
  public Writer out() {
    return out;
  }

  /** Prints a line of results at once. */
  public void say(String line) throws IOException {
    out.append(line).append('\n').flush();
  }

  /** Prints a value as one line of JSON, at once. */
  public void sayJson(Object value) throws IOException {
    say(Json.write(value));
  }

  /** Prints to standard error. Control characters from users' files cannot steer the terminal. */
  public synchronized void warn(String message) {
    if (!muted) {
      tell(message);
    }
  }

  /** The same, even after a signal has muted all else. */
  public synchronized void tell(String message) {
    clearStatus();
    err.println(message.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "?"));
  }

  /** Whether the reader of standard output has gone away. */
  public boolean outputIsClosed() {
    return outputClosed;
  }

  public synchronized void mute() {
    clearStatus();
    muted = true;
  }

  boolean isInteractive() {
    return interactive;
  }

  /** Shows a line that the next output replaces, if a person is watching. */
  public synchronized void showStatus(String line) {
    if (interactive && !muted) {
      err.print(CLEAR_LINE + line);
      statusShown = true;
    }
  }

  synchronized void clearStatus() {
    if (statusShown) {
      err.print(CLEAR_LINE);
      statusShown = false;
    }
  }
}
