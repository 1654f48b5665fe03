package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.decode.Words;
import dev.spillway.xml.inspect.XmlChars;
import java.util.Arrays;

/** A position in a fragment that is known to be UTF-8. Past the end lies 0, which XML never has. */
final class ByteCursor {
  byte[] bytes = new byte[0];
  int at;
  int end;

  void over(byte[] fragment, int from, int to) {
    bytes = fragment;
    at = from;
    end = to;
  }

  int peek(int ahead) {
    return at + ahead < end ? bytes[at + ahead] : 0;
  }

  /** Passes a character if it is next. */
  boolean take(char ascii) {
    if (peek(0) != ascii) {
      return false;
    }
    at++;
    return true;
  }

  /** Passes a text if it is next. */
  boolean take(String ascii) {
    for (int i = 0; i < ascii.length(); i++) {
      if (peek(i) != ascii.charAt(i)) {
        return false;
      }
    }
    at += ascii.length();
    return true;
  }

  /** Passes white space, and says whether there was any. */
  boolean takeSpace() {
    int from = at;
    while (XmlChars.isSpace(peek(0))) {
      at++;
    }
    return at > from;
  }

  /** Passes a name if it is next, and is not just the start of a longer one. */
  boolean takeName(Symbol name) {
    int after = at + name.bytes.length;
    if (after >= end || !endsName(bytes[after])) {
      return false;
    }
    boolean same =
        (name.mask != 0 && at <= bytes.length - 8)
            ? (Words.at(bytes, at) & name.mask) == name.word
            : Arrays.equals(bytes, at, after, name.bytes, 0, name.bytes.length);
    at = same ? after : at;
    return same;
  }

  /** Passes what may be a name, and returns it with a character for each byte. */
  String takeAnyName() {
    int from = at;
    while (!endsName(peek(0))) {
      at++;
    }
    return new String(bytes, from, at - from, ISO_8859_1);
  }

  /** Moves to the next of three characters or control character, and returns it. */
  int seek(int one, int two, int three) {
    byte[] text = bytes;
    int i = at;
    for (; i <= end - 8; i += 8) {
      long word = Words.at(text, i);
      long hits =
          Words.firstBelow(word, ' ')
              | Words.firstEqualTo(word, one)
              | Words.firstEqualTo(word, two)
              | Words.firstEqualTo(word, three);
      if (hits != 0) {
        at = i + (Long.numberOfTrailingZeros(hits) >>> 3);
        return text[at];
      }
    }
    at = i;
    int c;
    while (((c = peek(0)) >= ' ' || c < 0) && c != one && c != two && c != three) {
      at++;
    }
    return c;
  }

  /** Passes a reference to a character or to one of XML's own entities, and returns its value. */
  int takeReference() throws Unusual {
    if (take("&#")) {
      int radix = take('x') ? 16 : 10;
      int value = 0;
      for (; !take(';'); at++) {
        int digit = Character.digit(peek(0), radix);
        Unusual.unless(digit >= 0 && value <= Character.MAX_CODE_POINT);
        value = radix * value + digit;
      }
      Unusual.unless(XmlChars.mayBeReferenced(value, false));
      return value;
    } else if (take("&amp;")) {
      return '&';
    } else if (take("&lt;")) {
      return '<';
    } else if (take("&gt;")) {
      return '>';
    } else if (take("&quot;")) {
      return '"';
    }
    Unusual.unless(take("&apos;"));
    return '\'';
  }

  /** The text from an earlier position up to the cursor. */
  String since(int from) {
    return new String(bytes, from, at - from, UTF_8);
  }

  private static boolean endsName(int c) {
    return c == '>' || (c <= ' ' && c >= 0) || c == '=' || c == '/' || c == '?';
  }
}
