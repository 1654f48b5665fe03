package dev.spillway.xml.decode;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An XML declaration.
 *
 * @param encoding the declared name, or the empty string
 */
public record Declaration(boolean xml11, String encoding, boolean standalone) {
  public static final Declaration ABSENT = new Declaration(false, "", false);

  private static final Pattern FORM =
      Pattern.compile(
          ("<\\?xml_+version_*=_*(['\"])(?<version>1\\.[0-9]+)\\1"
                  + "(?:_+encoding_*=_*(['\"])(?<encoding>[A-Za-z][\\w.-]*)\\3)?"
                  + "(?:_+standalone_*=_*(['\"])(?<standalone>yes|no)\\5)?_*\\?>")
              .replace("_", "[ \\t\\r\\n]"));

  /** Reads the declaration at the start of a text, which is at {@code place}. */
  public static Declaration parse(CharSequence text, Place place) throws XmlFault {
    Matcher form = FORM.matcher(text);
    if (!form.lookingAt()) {
      throw new XmlFault(
          place,
          "the XML declaration is malformed or cut off",
          "Write it as <?xml version=\"1.0\" encoding=\"UTF-8\"?>.");
    }
    return new Declaration(
        form.group("version").equals("1.1"),
        requireNonNullElse(form.group("encoding"), ""),
        "yes".equals(form.group("standalone")));
  }

  /** The declaration that a parser of already decoded characters needs. */
  public String withoutEncoding() {
    return "<?xml version=\""
        + (xml11 ? "1.1" : "1.0")
        + (standalone ? "\" standalone=\"yes" : "")
        + "\"?>";
  }
}
