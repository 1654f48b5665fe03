package dev.spillway.xml.parse;

import static java.util.Objects.requireNonNull;

import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.inspect.XmlChars;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads tags for the fast parser, and is the tag that its handler is given. */
final class FastTag implements StartTag {
  /** Each pair of attributes with prefixes is compared. */
  private static final int MOST_PREFIXED = 64;

  private final ByteCursor in;
  private final Symbols symbols;
  private final Scopes scopes;
  private final int attributeLimit;
  private final int[] prefixed = new int[MOST_PREFIXED];
  private Symbol[] names = new Symbol[16];
  private String[] values = new String[16];
  private @Nullable Symbol element;
  private int count;
  private long number;

  FastTag(ByteCursor in, Symbols symbols, Scopes scopes, int attributeLimit) {
    this.in = in;
    this.symbols = symbols;
    this.scopes = scopes;
    this.attributeLimit = attributeLimit;
  }

  /** Reads a start tag from after its "<" up to its "/>" or ">", and returns its name. */
  Symbol read() throws Unusual {
    Symbol name = symbols.read(in);
    count = 0;
    if (in.peek(0) != '>') {
      readAttributes();
    }
    become(name);
    return name;
  }

  /** Takes on an element's name, as it is meant in the current scope. */
  void become(Symbol name) throws Unusual {
    element = name;
    scopes.uriOf(name);
  }

  private void readAttributes() throws Unusual {
    number++;
    int prefixedCount = 0;
    for (int all = 1; in.takeSpace() && in.peek(0) != '>' && in.peek(0) != '/'; all++) {
      Symbol name = symbols.read(in);
      Unusual.unless(name.lastTag != number && all < attributeLimit);
      name.lastTag = number;
      String value = readValue();
      if (name.declares) {
        scopes.declare(name.prefix.isEmpty() ? "" : name.localName, value);
        continue;
      } else if (!name.prefix.isEmpty()) {
        Unusual.unless(prefixedCount < MOST_PREFIXED);
        prefixed[prefixedCount++] = count;
      }
      if (count == names.length) {
        names = Arrays.copyOf(names, 2 * count);
        values = Arrays.copyOf(values, 2 * count);
      }
      names[count] = name;
      values[count++] = value;
    }
    resolve(prefixedCount);
  }

  /** Two prefixes may mean one namespace, and so two names one attribute. */
  private void resolve(int prefixedCount) throws Unusual {
    for (int i = 0; i < prefixedCount; i++) {
      Symbol name = names[prefixed[i]];
      String uri = scopes.uriOf(name);
      for (int earlier = 0; earlier < i; earlier++) {
        Symbol other = names[prefixed[earlier]];
        Unusual.unless(!other.localName.equals(name.localName) || !other.uri.equals(uri));
      }
    }
  }

  private String readValue() throws Unusual {
    in.takeSpace();
    Unusual.unless(in.take('='));
    in.takeSpace();
    int quote = in.peek(0);
    Unusual.unless(quote == '"' || quote == '\'');
    int from = ++in.at;
    String value = in.seek(quote, '<', '&') == quote ? in.since(from) : normalized(from, quote);
    in.at++;
    return value;
  }

  private String normalized(int start, int quote) throws Unusual {
    StringBuilder value = new StringBuilder();
    for (int from = start; ; from = in.at) {
      int c = in.seek(quote, '<', '&');
      value.append(in.since(from));
      if (c == quote) {
        return value.toString();
      } else if (c == '&') {
        value.appendCodePoint(in.takeReference());
      } else {
        Unusual.unless(XmlChars.isSpace(c));
        in.at += c == '\r' && in.peek(1) == '\n' ? 2 : 1;
        value.append(' ');
      }
    }
  }

  @Override
  public String uri() {
    return requireNonNull(element).uri;
  }

  @Override
  public String prefix() {
    return requireNonNull(element).prefix;
  }

  @Override
  public String localName() {
    return requireNonNull(element).localName;
  }

  @Override
  public int attributeCount() {
    return count;
  }

  @Override
  public String attributeUri(int index) {
    return names[index].prefix.isEmpty() ? "" : names[index].uri;
  }

  @Override
  public String attributePrefix(int index) {
    return names[index].prefix;
  }

  @Override
  public String attributeLocalName(int index) {
    return names[index].localName;
  }

  @Override
  public String attributeValue(int index) {
    return values[index];
  }
}
