package dev.spillway.xml;

import dev.spillway.xml.event.SaxHandler;
import java.io.IOException;

/** Finds the errors of a document of any size, and passes on none of its content. */
public final class Checker extends ParserOptions<Checker> {
  /** Creates a checker that does not validate. */
  public Checker() {}

  @Override
  Checker self() {
    return this;
  }

  /** Reads a whole document. */
  public ParseResult check(XmlInput input) throws IOException {
    return check(this, input);
  }

  static ParseResult check(ParserOptions<?> options, XmlInput input) throws IOException {
    try (ProgressiveParse parse =
        new ProgressiveParse(options, input, new SaxHandler() {}, () -> {})) {
      return parse.finish();
    }
  }
}
