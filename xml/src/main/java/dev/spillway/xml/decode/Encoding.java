package dev.spillway.xml.decode;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import java.nio.charset.Charset;
import java.util.stream.IntStream;

/**
 * The encoding of a source.
 *
 * @param basis what decided it
 */
public record Encoding(Charset charset, Basis basis) {
  /** What can decide an encoding. A mark or the first bytes outrank the option. */
  public enum Basis {
    BYTE_ORDER_MARK,
    OPTION,
    /** The first bytes are a {@code <} or a space in UTF-16 or UTF-32. */
    FIRST_BYTES,
    DECLARATION,
    DEFAULT
  }

  private static final String ASCII =
      IntStream.range(0, 128).mapToObj(Character::toString).collect(joining());

  /**
   * Whether markup can be found in the bytes themselves: no other character holds an ASCII byte.
   */
  public boolean isScannable() {
    return charset.equals(UTF_8)
        || (charset.canEncode()
            && charset.newEncoder().maxBytesPerChar() == 1
            && new String(ASCII.getBytes(US_ASCII), charset).equals(ASCII));
  }

  /** The charset of the bytes that are scanned: the source's own, or UTF-8 after transcoding. */
  public Charset scanned() {
    return isScannable() ? charset : UTF_8;
  }

  /** Returns the fault for a byte that this encoding does not allow. */
  public XmlFault faultAt(Place place, int invalidByte) {
    String subject =
        isScannable() ? "the byte 0x%02X is".formatted(invalidByte) : "the bytes here are";
    String example = charset.equals(UTF_8) ? "windows-1252" : "UTF-8";
    return new XmlFault(
        place,
        subject + " not valid " + charset.name(),
        basis == Basis.BYTE_ORDER_MARK
            ? "The file's byte-order mark names that encoding. If it is wrong, remove the mark and give the real one with --encoding."
            : "If the file is in another encoding, name it, as in --encoding " + example + ".");
  }

  /** Returns the charset of a declared name. */
  public static Charset named(String name, Place place) throws XmlFault {
    try {
      return Charset.forName(name.equalsIgnoreCase("ISO-10646-UCS-4") ? "UTF-32" : name);
    } catch (IllegalArgumentException e) {
      throw new XmlFault(
          place,
          "the declared encoding \"" + name + "\" is unknown",
          "Name the real one, as in --encoding windows-1252.");
    }
  }
}
