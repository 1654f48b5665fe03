package dev.spillway.xml.option;

/**
 * Bounds on what XML may make a parser hold or do.
 *
 * @param depth how deeply elements may nest
 * @param nameLength characters in a name
 * @param attributes attributes of one element
 * @param attributeSize characters in the attributes of one element together, in a processing
 *     instruction, or in a DTD
 * @param entityRatio how many times the XML read so far its entities may expand to, past {@link
 *     #FREE_EXPANSION}
 * @param textSize bytes of UTF-8 past which a text is spilled to a file unasked
 * @param recordSize bytes of memory that one record may take, apart from spilled text
 */
public record XmlLimits(
    int depth,
    int nameLength,
    int attributes,
    long attributeSize,
    int entityRatio,
    long textSize,
    long recordSize) {
  public static final XmlLimits DEFAULT =
      new XmlLimits(1000, 10_000, 10_000, 8 << 20, 100, 16 << 20, 48 << 20);

  /** Characters that entities may expand to whatever the size of the XML. */
  public static final int FREE_EXPANSION = 100_000;

  public XmlLimits withDepth(int limit) {
    return new XmlLimits(
        limit, nameLength, attributes, attributeSize, entityRatio, textSize, recordSize);
  }

  public XmlLimits withAttributeSize(long limit) {
    return new XmlLimits(depth, nameLength, attributes, limit, entityRatio, textSize, recordSize);
  }

  public XmlLimits withTextSize(long limit) {
    return new XmlLimits(
        depth, nameLength, attributes, attributeSize, entityRatio, limit, recordSize);
  }

  public XmlLimits withRecordSize(long limit) {
    return new XmlLimits(
        depth, nameLength, attributes, attributeSize, entityRatio, textSize, limit);
  }

  /** The way out of a refusal, which names the setting. */
  public static String raise(String setting) {
    return "If the file is meant to be so, raise the setting limits." + setting + ".";
  }
}
