package dev.spillway.indexer.backup;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.io.Reader;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a backup as psql would: a statement may have line ends and semicolons inside its quotes.
 */
final class Script {
  private static final Pattern OPENING =
      Pattern.compile("--|['\"]|(?<![\\w$])\\$([A-Za-z_]\\w*)?\\$");

  private final Reader in;
  private final char[] buffer = new char[1 << 16];
  private final String firstLine;
  private int position;
  private int end;

  /**
   * Whether the file has been given the line ends of Windows. If not, a carriage return is part of
   * a name.
   */
  private final boolean windows;

  Script(Reader in) throws IOException {
    this.in = in;
    String first = requireNonNullElse(readLine(), "");
    this.windows = first.endsWith("\r");
    this.firstLine = first.replace("\uFEFF", "").stripTrailing();
  }

  String firstLine() {
    return firstLine;
  }

  /**
   * The lines up to the next that ends a statement, without comments. Nothing at the backup's last
   * line.
   */
  Optional<String> statement() throws IOException {
    StringBuilder statement = new StringBuilder();
    String closing = "";
    while (true) {
      String line = line();
      if (closing.isEmpty() && line.equals(Backup.LAST_LINE)) {
        return Optional.empty();
      }
      Matcher opening = OPENING.matcher(line);
      int length = line.length();
      for (int at = 0; at < length; ) {
        if (!closing.isEmpty()) {
          int found = line.indexOf(closing, at);
          at = found < 0 ? length : found + closing.length();
          closing = found < 0 ? closing : "";
        } else if (!opening.find(at)) {
          at = length;
        } else if (opening.group().equals("--")) {
          length = opening.start();
          at = length;
        } else {
          closing = opening.group();
          at = opening.end();
        }
      }
      statement.append(line, 0, length).append('\n');
      if (closing.isEmpty() && line.substring(0, length).stripTrailing().endsWith(";")) {
        return Optional.of(statement.toString().strip());
      }
    }
  }

  String line() throws IOException {
    String line = readLine();
    if (line == null) {
      throw Failure.input("the backup is cut off, and nothing is restored");
    }
    return windows && line.endsWith("\r") ? line.substring(0, line.length() - 1) : line;
  }

  private @Nullable String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    while (true) {
      int start = position;
      while (position < end && buffer[position] != '\n') {
        position++;
      }
      line.append(buffer, start, position - start);
      if (position < end) {
        position++;
        return line.toString();
      }
      position = 0;
      end = in.read(buffer);
      if (end < 0) {
        return line.isEmpty() ? null : line.toString();
      }
    }
  }
}
