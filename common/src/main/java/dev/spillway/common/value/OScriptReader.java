package dev.spillway.common.value;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one value in OScript's notation. */
final class OScriptReader {
  private static final Pattern INTEGER = Pattern.compile("-?[0-9]+");
  private static final Pattern REAL =
      Pattern.compile("NaN|-?(Infinity|[0-9]*\\.?[0-9]+\\.?([eE][+-]?[0-9]+)?)");

  private final String text;
  private int position;
  private int depth;

  OScriptReader(String text) {
    this.text = text.strip();
  }

  Object whole() {
    try {
      Object value = value();
      if (position < text.length()) {
        throw fault("the end");
      }
      return value;
    } catch (NumberFormatException | DateTimeException | ArithmeticException e) {
      throw fault("a number or date that exists");
    }
  }

  private Object value() {
    if (depth > OScript.DEEPEST) {
      throw fault("no more than " + OScript.DEEPEST + " levels");
    }
    depth++;
    Object value = container().orElseGet(this::scalar);
    depth--;
    return value;
  }

  private Optional<Object> container() {
    if (take("{")) {
      return Optional.of(List.copyOf(listUpTo("}", this::value)));
    } else if (take("A<")) {
      match(INTEGER);
      expect(",");
      if (!take("N")) {
        value(); // What an absent key reads as, which here is always Undefined.
      }
      Assoc assoc = new Assoc();
      while (!take(">")) {
        expect(",");
        Object key = value();
        expect("=");
        if (assoc.isKey(key)) {
          throw fault("a key that has not come before");
        }
        assoc.put(key, value());
      }
      return Optional.of(assoc);
    } else if (take("R<")) {
      List<String> fields = new ArrayList<>();
      List<Object> values =
          listUpTo(
              ">",
              () -> {
                fields.add(string());
                expect("=");
                return value();
              });
      return Optional.of(Record.create(fields, values));
    }
    return take("V{<") ? Optional.of(recArray()) : Optional.empty();
  }

  private RecArray recArray() {
    List<String> fields = listUpTo(">", this::string);
    RecArray array = RecArray.create(fields, 0);
    while (!take("}")) {
      expect("<");
      List<Object> row = listUpTo(">", this::value);
      if (row.size() != fields.size() || row.size() != array.fieldNames().size()) {
        throw fault("one value for each field");
      }
      array.addRecord(row);
    }
    return array;
  }

  private Object scalar() {
    if (take("?")) {
      return Undefined.VALUE;
    } else if (take("true")) {
      return true;
    } else if (take("false")) {
      return false;
    } else if (text.startsWith("'", position)) {
      return string();
    } else if (take("L")) {
      return Long.valueOf(match(INTEGER));
    } else if (take("G")) {
      return Double.valueOf(match(REAL));
    } else if (take("E")) {
      return new ErrorValue(Long.parseLong(match(INTEGER)));
    } else if (take("D")) {
      return LocalDateTime.of(
          after("/"), after("/"), after("/"), after(":"), after(":"), after(":"));
    } else if (text.startsWith("(", position)) {
      Point point = new Point(after("("), after(","));
      expect(")");
      return point;
    }
    long integer = Long.parseLong(match(INTEGER));
    if (integer == (int) integer) {
      return (int) integer;
    }
    return integer;
  }

  private String string() {
    expect("'");
    StringBuilder string = new StringBuilder();
    while (!take("'")) {
      boolean escaped = take("\\");
      int escape = position < text.length() ? "\\'\"rnt".indexOf(text.charAt(position)) : -1;
      if (position == text.length() || (escaped && escape < 0)) {
        throw fault(escaped ? "a known escape" : "a closing quote");
      }
      string.append(escaped ? "\\'\"\r\n\t".charAt(escape) : text.charAt(position));
      position++;
    }
    return string.toString();
  }

  private <T> List<T> listUpTo(String end, Supplier<T> item) {
    List<T> items = new ArrayList<>();
    while (!take(end)) {
      expect(items.isEmpty() ? "" : ",");
      items.add(item.get());
    }
    return items;
  }

  private int after(String separator) {
    expect(separator);
    return Integer.parseInt(match(INTEGER));
  }

  private String match(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(position, text.length());
    if (!matcher.lookingAt()) {
      throw fault("a value");
    }
    position = matcher.end();
    return matcher.group();
  }

  private void expect(String literal) {
    if (!take(literal)) {
      throw fault('"' + literal + '"');
    }
  }

  private boolean take(String literal) {
    boolean found = text.startsWith(literal, position);
    position += found ? literal.length() : 0;
    return found;
  }

  private IllegalArgumentException fault(String expected) {
    return new IllegalArgumentException("expected " + expected + " at character " + (position + 1));
  }
}
