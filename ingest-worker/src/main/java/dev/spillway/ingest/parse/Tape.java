package dev.spillway.ingest.parse;

import dev.spillway.common.settings.Sizes;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.TempFiles;
import dev.spillway.xml.option.XmlLimits;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.RecordReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;

/**
 * The elements of one record, numbered in document order from 0. An element's descendants are the
 * numbers up to {@link Element#after}, so its first child is the next number and each child's
 * {@code after} is its next sibling. Attributes are numbered in the same way, across the record.
 *
 * <p>After the record may come a nameless element that stands for the document, with the record's
 * ancestors and some of their other children.
 *
 * <p>The entries are reused from record to record, so that reading one allocates next to nothing.
 */
public final class Tape implements SaxHandler, Closeable {
  /** What an element or attribute is counted as against the limit on a record's size. */
  private static final int BYTES_AN_ENTRY = 80;

  private static final int USUAL_ENTRIES = 256;
  private static final int MOST_LABELS = 10_000;

  /** An element. It is valid until the tape is reset. */
  public static final class Element implements Name {
    private String uri = "";
    private String prefix = "";
    private String localName = "";
    private Label label = new Label("");
    private int parent;
    private int after;
    private int firstAttribute;
    private int afterAttributes;
    private long textStart;
    private long textEnd;
    private boolean plain;
    private boolean preservesSpace;
    private boolean nil;
    private int nextOfName;
    private boolean repeats;
    private boolean holdsRecords;

    @Override
    public String uri() {
      return uri;
    }

    @Override
    public String prefix() {
      return prefix;
    }

    @Override
    public String localName() {
      return localName;
    }

    public Label label() {
      return label;
    }

    /** -1 for the record itself. */
    public int parent() {
      return parent;
    }

    /** The number of the first element that is not inside this one. */
    public int after() {
      return after;
    }

    public int firstAttribute() {
      return firstAttribute;
    }

    public int afterAttributes() {
      return afterAttributes;
    }

    /**
     * Where all of its text, that of its descendants too, starts in the tape's {@link TapeText}.
     */
    public long textStart() {
      return textStart;
    }

    public long textEnd() {
      return textEnd;
    }

    /** Whether it is written without a prefix, or is in its parent's namespace. */
    public boolean isPlain() {
      return plain;
    }

    public boolean preservesSpace() {
      return preservesSpace;
    }

    /** Whether it has {@code xsi:nil} and no content. */
    public boolean isNil() {
      return nil;
    }

    /** Whether it is in a group, and has had records or groups taken out of it. */
    public boolean holdsRecords() {
      return holdsRecords;
    }

    /** The next sibling with the same label, or -1; see {@link Tape#linkChildren}. */
    public int nextOfName() {
      return nextOfName;
    }

    /** Whether a sibling has the same label; see {@link Tape#linkChildren}. */
    public boolean repeats() {
      return repeats;
    }
  }

  /** An attribute. It is valid until the tape is reset. */
  public static final class XmlAttribute implements Name {
    private String uri = "";
    private String prefix = "";
    private String localName = "";
    private String value = "";
    private int owner;

    @Override
    public String uri() {
      return uri;
    }

    @Override
    public String prefix() {
      return prefix;
    }

    @Override
    public String localName() {
      return localName;
    }

    public String value() {
      return value;
    }

    /** The number of its element. */
    public int owner() {
      return owner;
    }

    /** Whether it is {@code xsi:nil}, which speaks about a value and is not one. */
    public boolean isNilMark() {
      return localName.equals("nil") && uri.equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI);
    }
  }

  private final XmlLimits limits;
  private final TapeText text;
  private final Map<String, Label> labels = new HashMap<>();
  private Element[] elements = new Element[USUAL_ENTRIES];
  private XmlAttribute[] attributes = new XmlAttribute[USUAL_ENTRIES];
  private int size;
  private int attributeCount;
  private int current;
  private int around;
  private int firstAfterRecord;
  private long bytes;
  private long pass;
  private boolean spacePreservedAbove;

  public Tape(XmlLimits limits, TempFiles tempFiles) {
    this.limits = limits;
    this.text = new TapeText(limits, tempFiles);
  }

  /**
   * Reads the reader's current record, and returns the repairs that it needed.
   *
   * @param before puts any handlers in front of the tape
   */
  public Map<Repair, Long> read(RecordReader reader, UnaryOperator<SaxHandler> before)
      throws IOException {
    spacePreservedAbove = preservesSpaceAround(reader);
    return reader.parse(before.apply(this));
  }

  /** Makes it hold what another tape does. */
  public void copy(Tape from) throws IOException {
    begin(from.element(0).preservesSpace());
    copy(from, 0);
  }

  /** Notes that a record or a group has been taken out of the element that is open. */
  public void noteRecord() {
    elements[current].holdsRecords = true;
  }

  static boolean preservesSpaceAround(RecordReader reader) {
    List<Ancestor> ancestors = reader.ancestors();
    return !ancestors.isEmpty() && ancestors.get(ancestors.size() - 1).preservesSpace();
  }

  /** Whether white space counts in the element that is open. */
  public boolean preservesSpaceHere() {
    return elements[current].preservesSpace;
  }

  /** What it counts for against the limit on a record's size. */
  long weight() {
    return bytes + text.inMemory();
  }

  /** Empties the tape for a record whose events the caller will supply. */
  public void begin(boolean preservesSpace) throws IOException {
    resetDocument();
    spacePreservedAbove = preservesSpace;
  }

  public int size() {
    return size;
  }

  public Element element(int number) {
    return elements[number];
  }

  public int attributeCount() {
    return attributeCount;
  }

  public XmlAttribute attribute(int number) {
    return attributes[number];
  }

  public TapeText text() {
    return text;
  }

  /**
   * Says, while the nameless element is being filled, that the record stands at this point in it.
   */
  public void recordIsHere() {
    around = current;
    firstAfterRecord = size;
  }

  /**
   * The parent of an element, which for the record is in the nameless element; -1 if there is none.
   */
  int above(int number) {
    return number == 0 ? around : elements[number].parent;
  }

  /** The elements outside the record that have a lower number stand before it, or around it. */
  int firstAfterRecord() {
    return firstAfterRecord;
  }

  /** The child of an element that is an ancestor of the record, or -1. */
  int towardsRecord(int number) {
    int child = around;
    while (child >= 0 && elements[child].parent != number) {
      child = elements[child].parent;
    }
    return child;
  }

  public boolean hasChildren(int number) {
    return elements[number].after > number + 1;
  }

  /** How many attributes it has, and elements that are just a text. */
  public int countValues() {
    int count = attributeCount;
    for (int number = 0; number < size; number++) {
      count +=
          !hasChildren(number) && elements[number].textEnd > elements[number].textStart ? 1 : 0;
    }
    return count;
  }

  /** Whether an element has more than white space directly inside it. */
  public boolean hasOwnText(int number) {
    Element element = elements[number];
    long from = element.textStart;
    for (int child = number + 1; child < element.after; child = elements[child].after) {
      if (!text.isBlank(from, elements[child].textStart)) {
        return true;
      }
      from = elements[child].textEnd;
    }
    return !text.isBlank(from, element.textEnd);
  }

  /** Works out which children of an element share a label. */
  public void linkChildren(int number) {
    pass++;
    for (int child = number + 1; child < elements[number].after; child = elements[child].after) {
      Element element = elements[child];
      element.nextOfName = -1;
      element.repeats = element.label.lastPass == pass;
      if (element.repeats) {
        elements[element.label.lastElement].nextOfName = child;
        elements[element.label.lastElement].repeats = true;
      }
      element.label.lastPass = pass;
      element.label.lastElement = child;
    }
  }

  @Override
  public void resetDocument() throws IOException {
    if (size + attributeCount > 64 * USUAL_ENTRIES
        || bytes > 1 << 20
        || labels.size() > MOST_LABELS) {
      elements = new Element[USUAL_ENTRIES];
      attributes = new XmlAttribute[USUAL_ENTRIES];
      labels.clear();
    }
    text.clear();
    size = 0;
    attributeCount = 0;
    bytes = 0;
    current = -1;
    around = -1;
    firstAfterRecord = Integer.MAX_VALUE;
  }

  @Override
  public void startElement(StartTag tag) throws IOException {
    Element element = nextElement();
    element.uri = tag.uri();
    element.prefix = tag.prefix();
    element.localName = tag.localName();
    element.parent = current;
    element.plain =
        element.prefix.isEmpty()
            || current < 0
            || elements[current].localName.isEmpty()
            || element.uri.equals(elements[current].uri);
    String name = element.plain ? element.localName : element.qName();
    // Most often this entry had the same name in the last record.
    if (!name.equals(element.label.text())) {
      element.label = labels.computeIfAbsent(name, Label::new);
    }
    element.preservesSpace =
        current < 0 ? size == 0 && spacePreservedAbove : elements[current].preservesSpace;
    element.nil = false;
    element.holdsRecords = false;
    element.textStart = text.endRun();
    current = size++;
    element.firstAttribute = attributeCount;
    for (int i = 0, count = tag.attributeCount(); i < count; i++) {
      addAttribute(element, tag, i);
    }
    element.afterAttributes = attributeCount;
    bytes += BYTES_AN_ENTRY;
    checkSize();
  }

  @Override
  public void endElement(Name name) throws IOException {
    Element element = elements[current];
    element.after = size;
    element.textEnd = text.endRun();
    element.nil =
        element.nil && size == current + 1 && text.isBlank(element.textStart, element.textEnd);
    current = element.parent;
  }

  @Override
  public void characters(char[] characters, int start, int length) throws IOException {
    text.append(characters, start, length);
    checkSize();
  }

  @Override
  public void ignorableWhitespace(char[] characters, int start, int length) throws IOException {
    characters(characters, start, length);
  }

  /** Deletes the last record's temp files. */
  @Override
  public void close() throws IOException {
    text.clear();
  }

  private void copy(Tape from, int number) throws IOException {
    Element element = from.element(number);
    startElement(
        new TagCopy(
            ElementName.copyOf(element),
            IntStream.range(element.firstAttribute, element.afterAttributes)
                .mapToObj(from::attribute)
                .map(
                    attribute ->
                        new TagCopy.Entry(ElementName.copyOf(attribute), attribute.value()))
                .toList()));
    elements[current].holdsRecords = element.holdsRecords;
    long at = element.textStart;
    for (int child = number + 1; child < element.after; child = from.element(child).after) {
      from.text.copyTo(this, at, from.element(child).textStart);
      copy(from, child);
      at = from.element(child).textEnd;
    }
    from.text.copyTo(this, at, element.textEnd);
    endElement(element);
  }

  private Element nextElement() {
    if (size == elements.length) {
      elements = Arrays.copyOf(elements, 2 * size);
    }
    if (elements[size] == null) {
      elements[size] = new Element();
    }
    return elements[size];
  }

  private void addAttribute(Element element, StartTag tag, int index) {
    if (attributeCount == attributes.length) {
      attributes = Arrays.copyOf(attributes, 2 * attributeCount);
    }
    if (attributes[attributeCount] == null) {
      attributes[attributeCount] = new XmlAttribute();
    }
    XmlAttribute attribute = attributes[attributeCount++];
    attribute.uri = tag.attributeUri(index);
    attribute.prefix = tag.attributePrefix(index);
    attribute.localName = tag.attributeLocalName(index);
    attribute.value = tag.attributeValue(index);
    attribute.owner = current;
    bytes += BYTES_AN_ENTRY + attribute.value.length();
    if (attribute.prefix.equals("xml") && attribute.localName.equals("space")) {
      element.preservesSpace = attribute.value.equals("preserve");
    } else if (attribute.isNilMark()) {
      element.nil = attribute.value.strip().matches("true|1");
    }
  }

  private void checkSize() throws Refusal {
    if (weight() > limits.recordSize()) {
      throw tooLarge(limits);
    }
  }

  /** The refusal of a record that takes too much memory. */
  public static Refusal tooLarge(XmlLimits limits) {
    return new Refusal(
        "this record takes more than " + Sizes.format(limits.recordSize()) + " of memory",
        "Make smaller elements the records, or raise the setting limits.record_size.");
  }
}
