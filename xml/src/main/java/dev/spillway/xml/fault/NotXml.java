package dev.spillway.xml.fault;

import dev.spillway.common.api.Internal;
import java.util.Optional;
import java.util.regex.Pattern;

/** Recognises what people are handed in place of XML, so that a fault can name it. */
@Internal
public final class NotXml {
  private static final Pattern HTML =
      Pattern.compile("(?is)(<!--.{0,2000}?-->\\s*){0,9}<(!doctype\\s+html|html)[\\s>].*");

  private NotXml() {}

  /** Returns a fault that says what a source is, if its first characters show it to be no XML. */
  public static Optional<XmlFault> recognise(String start) {
    String text = start.strip();
    if (text.isEmpty()) {
      return fault("the file is empty", "Check that it was written or downloaded in full.");
    } else if (HTML.matcher(text).matches() && !text.contains("http://www.w3.org/1999/xhtml")) {
      return fault(
          "this is an HTML page, not XML",
          "A download may have given an error page or a login page.");
    } else if (text.startsWith("{") || text.startsWith("[")) {
      return fault("this is JSON, not XML", "Ask for the data as XML.");
    } else if (text.startsWith("PK\3\4")) {
      return fault("this is a zip archive, not XML", "Unpack it first.");
    } else if (text.startsWith("7z\uFFFD\uFFFD'")) {
      return fault("this is a 7z archive, not XML", "Unpack it first.");
    } else if (text.startsWith("%PDF")) {
      return fault("this is a PDF file, not XML", "");
    } else if (text.startsWith("&lt;")) {
      return fault(
          "this is XML that has been escaped as text",
          "Unescape it first, so that it starts with \"<\".");
    }
    return Optional.empty();
  }

  private static Optional<XmlFault> fault(String problem, String remedy) {
    return Optional.of(new XmlFault(Place.START, problem, remedy));
  }
}
