package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.decode.Utf8;
import dev.spillway.xml.decode.Words;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.inspect.XmlChars;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;

/**
 * Parses the usual element of XML 1.0 without a DTD where it lies, and passes its text on as the
 * UTF-8 that it is. It only says whether it succeeded: on anything malformed, rare or near a limit,
 * the careful parser has the last word.
 */
final class FastParser {
  /** Texts are passed on whole, so larger elements are streamed by the careful parser. */
  private static final int LARGEST = 2 << 20;

  private static final byte[] LINE_END = {'\n'};

  private final XmlLimits limits;
  private final ByteCursor in = new ByteCursor();
  private final Scopes scopes = new Scopes();
  private final Symbols symbols;
  private final FastTag tag;
  private final byte[] character = new byte[4];

  /** For each open element its name, and how many declarations were in force outside it. */
  private Symbol[] open = new Symbol[32];

  private int[] outerScopes = new int[32];
  private int depth;
  private int deepest;

  FastParser(XmlLimits limits) {
    this.limits = limits;
    this.symbols = new Symbols(limits.nameLength());
    this.tag = new FastTag(in, symbols, scopes, limits.attributes());
  }

  /**
   * Passes on an element's events. After false, some may have been passed on.
   *
   * @param tagOnly whether the fragment is a start tag alone
   */
  boolean parse(Fragment fragment, boolean tagOnly, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    try {
      begin(fragment, surroundings);
      Unusual.unless(in.take('<'));
      startElement(handler);
      if (tagOnly && depth > 0) {
        endElement(handler);
      }
      while (depth > 0) {
        if (!in.take('<')) {
          text(handler);
        } else if (in.take('/')) {
          endTag(handler);
        } else if (in.peek(0) == '!' || in.peek(0) == '?') {
          section(handler);
        } else {
          startElement(handler);
        }
      }
      return in.at == in.end;
    } catch (Unusual unusual) {
      return false;
    }
  }

  private void begin(Fragment fragment, Surroundings surroundings) throws Unusual {
    byte[] bytes = fragment.array();
    if (bytes == null || fragment.length() > Math.min(LARGEST, limits.attributeSize())) {
      throw new Unusual();
    }
    in.over(bytes, fragment.start(), fragment.start() + (int) fragment.length());
    Charset charset = surroundings.prolog().encoding().scanned();
    if (!charset.equals(UTF_8) && Words.skipAscii(bytes, in.at, in.end) < in.end) {
      // No charset of single bytes has U+FFFD itself, so it marks a byte that the charset lacks.
      String text = new String(bytes, in.at, in.end - in.at, charset);
      Unusual.unless(text.indexOf('\uFFFD') < 0);
      byte[] utf8 = text.getBytes(UTF_8);
      in.over(utf8, 0, utf8.length);
    }
    Unusual.unless(Utf8.isValid(in.bytes, in.at, in.end));
    symbols.tidy();
    scopes.begin(surroundings.namespaces());
    depth = 0;
    deepest = limits.depth() - surroundings.depth();
  }

  private void startElement(SaxHandler handler) throws IOException, Unusual {
    Unusual.unless(depth < deepest);
    if (depth == open.length) {
      open = Arrays.copyOf(open, 2 * depth);
      outerScopes = Arrays.copyOf(outerScopes, 2 * depth);
    }
    outerScopes[depth] = scopes.size();
    open[depth] = tag.read();
    boolean empty = in.take('/');
    Unusual.unless(in.take('>'));
    scopes.announce(outerScopes[depth++], handler);
    handler.startElement(tag);
    if (empty) {
      endElement(handler);
    }
  }

  private void endTag(SaxHandler handler) throws IOException, Unusual {
    Unusual.unless(in.takeName(open[depth - 1]));
    Unusual.unless(in.take('>') || (in.takeSpace() && in.take('>')));
    endElement(handler);
  }

  private void endElement(SaxHandler handler) throws IOException, Unusual {
    tag.become(open[--depth]);
    handler.endElement(tag);
    scopes.end(outerScopes[depth], handler);
  }

  private void text(SaxHandler handler) throws IOException, Unusual {
    int from = in.at;
    in.take('\n');
    for (int c; (c = in.seek('<', '&', ']')) != '<'; ) {
      if (c == '\n' || c == '\t') {
        in.at++;
      } else {
        from = rareInText(from, c, handler);
      }
    }
    pass(from, handler);
  }

  /**
   * Deals with the character at the cursor, and returns where the text that is not passed starts.
   */
  private int rareInText(int from, int c, SaxHandler handler) throws IOException, Unusual {
    if (c == '&') {
      pass(from, handler);
      handler.utf8Characters(character, 0, Utf8.encode(in.takeReference(), character, 0));
      return in.at;
    } else if (c == '\r') {
      pass(from, handler);
      in.at++;
      if (in.peek(0) != '\n') {
        handler.utf8Characters(LINE_END, 0, 1);
      }
      return in.at;
    }
    Unusual.unless(XmlChars.isSpace(c) || (c == ']' && (in.peek(1) != ']' || in.peek(2) != '>')));
    in.at++;
    return from;
  }

  private void section(SaxHandler handler) throws IOException, Unusual {
    if (in.take("![CDATA[")) {
      int from = in.at;
      for (int c; (c = in.seek(']', ']', ']')) != ']' || in.peek(1) != ']' || in.peek(2) != '>'; ) {
        from = rareInText(from, c, handler);
      }
      pass(from, handler);
      in.at += 3;
    } else if (in.take("!--")) {
      seekPair('-', '-');
      Unusual.unless(in.take("-->"));
    } else {
      Unusual.unless(in.take('?'));
      Symbol target = symbols.read(in);
      Unusual.unless(target.prefix.isEmpty() && !target.localName.equalsIgnoreCase("xml"));
      boolean spaced = in.takeSpace();
      int from = in.at;
      seekPair('?', '>');
      String data = in.since(from);
      Unusual.unless((spaced || data.isEmpty()) && data.indexOf('\r') < 0);
      in.at += 2;
      handler.processingInstruction(target.localName, data);
    }
  }

  private void seekPair(char first, char second) throws Unusual {
    for (int c; (c = in.seek(first, first, first)) != first || in.peek(1) != second; in.at++) {
      Unusual.unless(c == first || XmlChars.isSpace(c));
    }
  }

  private void pass(int from, SaxHandler handler) throws IOException {
    if (in.at > from) {
      handler.utf8Characters(in.bytes, from, in.at - from);
    }
  }
}
