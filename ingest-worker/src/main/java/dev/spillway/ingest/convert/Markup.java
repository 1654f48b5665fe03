package dev.spillway.ingest.convert;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.ingest.parse.Tape;
import dev.spillway.xml.event.Name;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes elements of the tape as XML again. Comments and processing instructions are not data. */
final class Markup {
  private final Tape tape;
  private final OutputStream out;
  private final OutputStream escaped;

  Markup(Tape tape, OutputStream out) {
    this.tape = tape;
    this.out = out;
    this.escaped =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
          }

          @Override
          public void write(byte[] utf8, int offset, int length) throws IOException {
            escape(utf8, offset, offset + length, false);
          }
        };
  }

  /** Writes an element so that it stands alone, with the namespaces that it uses. */
  void element(int number) throws IOException {
    element(number, Map.of());
  }

  /** Writes what is inside an element, between two positions of the text, without declarations. */
  void content(int number, long from, long to) throws IOException {
    content(number, from, to, null);
  }

  private void content(int number, long from, long to, @Nullable Map<String, String> declared)
      throws IOException {
    long at = from;
    for (int child = number + 1;
        child < tape.element(number).after();
        child = tape.element(child).after()) {
      tape.text()
          .writeTo(
              escaped,
              Math.min(at, tape.element(child).textStart()),
              tape.element(child).textStart());
      element(child, declared);
      at = tape.element(child).textEnd();
    }
    tape.text().writeTo(escaped, at, Math.max(at, to));
  }

  private void element(int number, @Nullable Map<String, String> declaredAbove) throws IOException {
    Tape.Element element = tape.element(number);
    write("<" + element.qName());
    Map<String, String> declared = declare(element, declaredAbove);
    for (int index = element.firstAttribute(); index < element.afterAttributes(); index++) {
      Tape.XmlAttribute attribute = tape.attribute(index);
      declared = attribute.prefix().isEmpty() ? declared : declare(attribute, declared);
      attribute(attribute.qName(), attribute.value());
    }
    if (!tape.hasChildren(number) && element.textStart() == element.textEnd()) {
      write("/>");
    } else {
      write(">");
      content(number, element.textStart(), element.textEnd(), declared);
      write("</" + element.qName() + ">");
    }
  }

  private @Nullable Map<String, String> declare(Name name, @Nullable Map<String, String> declared)
      throws IOException {
    if (declared == null
        || name.prefix().equals("xml")
        || declared.getOrDefault(name.prefix(), "").equals(name.uri())) {
      return declared;
    }
    attribute(name.prefix().isEmpty() ? "xmlns" : "xmlns:" + name.prefix(), name.uri());
    Map<String, String> more = new HashMap<>(declared);
    more.put(name.prefix(), name.uri());
    return more;
  }

  private void attribute(String name, String value) throws IOException {
    byte[] utf8 = value.getBytes(UTF_8);
    write(" " + name + "=\"");
    escape(utf8, 0, utf8.length, true);
    write("\"");
  }

  private void escape(byte[] utf8, int from, int to, boolean inAttribute) throws IOException {
    int plainFrom = from;
    for (int i = from; i < to; i++) {
      String entity =
          switch (utf8[i]) {
            case '&' -> "&amp;";
            case '<' -> "&lt;";
            case '>' -> "&gt;";
            case '\r' -> "&#13;";
            case '"' -> inAttribute ? "&quot;" : null;
            case '\n', '\t' -> inAttribute ? "&#" + utf8[i] + ";" : null;
            default -> null;
          };
      if (entity != null) {
        out.write(utf8, plainFrom, i - plainFrom);
        write(entity);
        plainFrom = i + 1;
      }
    }
    out.write(utf8, plainFrom, to - plainFrom);
  }

  private void write(String markup) throws IOException {
    out.write(markup.getBytes(UTF_8));
  }
}
