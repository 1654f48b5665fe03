package dev.spillway.xml.fault;

import java.io.IOException;
import java.io.Reader;

/** Shows a line of a source with a mark under one place. */
final class Excerpt {
  private static final int BEFORE = 60;
  private static final int AFTER = 40;

  private Excerpt() {}

  static String of(Reader text, Place start, Place place) throws IOException {
    char[] buffer = new char[8192];
    StringBuilder shown = new StringBuilder();
    long line = start.line();
    long column = start.column();
    int mark = 0;
    char last = 0;
    for (int count; (count = text.read(buffer)) > 0; ) {
      for (int i = 0; i < count; last = buffer[i++]) {
        char c = buffer[i];
        if (c == '\r' || c == '\n') {
          line += c == '\n' && last == '\r' ? 0 : 1;
          column = 1;
          if (line > place.line()) {
            return format(place.line(), shown, mark);
          }
        } else if (line == place.line() && !Character.isSurrogatePair(last, c)) {
          if (column > place.column() + AFTER) {
            return format(line, shown.append("..."), mark);
          } else if (column >= place.column() - BEFORE) {
            shown.append(visible(c));
            mark += column < place.column() ? 1 : 0;
          }
          column++;
        }
      }
    }
    return format(place.line(), shown, mark);
  }

  /** One column for each character, and nothing that could steer a terminal. */
  private static char visible(char c) {
    if (c == '\t') {
      return ' ';
    }
    return Character.isISOControl(c) || Character.isSurrogate(c) || c >= '\uFFFE' ? '?' : c;
  }

  private static String format(long line, CharSequence shown, int mark) {
    if (shown.isEmpty()) {
      return "";
    }
    String number = "  " + line;
    return number
        + " | "
        + shown
        + "\n"
        + " ".repeat(number.length())
        + " | "
        + " ".repeat(mark)
        + "^";
  }
}
