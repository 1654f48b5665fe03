package dev.spillway.xml.split;

import dev.spillway.xml.decode.BulkInputStream;
import dev.spillway.xml.decode.EncodedInput;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.Inspector;
import dev.spillway.xml.inspect.Rules;
import dev.spillway.xml.inspect.Verdicts;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.parse.EventPump;
import dev.spillway.xml.parse.Woodstox;
import dev.spillway.xml.spill.Utf8Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.XMLStreamReader2;
import org.jspecify.annotations.Nullable;

/**
 * The text of some elements of a document, as a stream of UTF-8. It is for a document that travels
 * inside another, escaped or as CDATA. A line end follows each element's text.
 */
public final class Payload extends BulkInputStream {
  private static final int CHUNK = 64 << 10;

  private final InputStream envelope;
  private final ReadOptions options;
  private final String wanted;
  private final Predicate<List<StartTag>> holdsIt;
  private final List<StartTag> open = new ArrayList<>();
  private final Utf8Buffer text = new Utf8Buffer();
  private final Map<Repair, Long> repairs;
  private @Nullable Parse parse;
  private @Nullable IOException failure;
  private int served;
  private boolean inside;
  private boolean found;
  private boolean ended;

  /**
   * Reads nothing yet.
   *
   * @param repairs counts those that the envelope needs
   * @param wanted what messages call the elements
   * @param holdsIt is shown the open elements, from the root down
   */
  public Payload(
      InputStream envelope,
      ReadOptions options,
      Map<Repair, Long> repairs,
      String wanted,
      Predicate<List<StartTag>> holdsIt) {
    this.envelope = envelope;
    this.options = options;
    this.repairs = repairs;
    this.wanted = wanted;
    this.holdsIt = holdsIt;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (served == text.size() && failure == null) {
      text.clear();
      served = 0;
      try {
        parse = parse == null ? new Parse() : parse;
        while (!ended && text.size() < CHUNK) {
          parse.next();
        }
      } catch (IOException e) {
        // Its place is not one in the payload, of which the places of all other faults are.
        failure =
            e instanceof XmlFault fault ? new IOException(fault.describe("in the envelope"), e) : e;
      }
    }
    int count = Math.min(length, text.size() - served);
    if (count == 0 && failure != null) {
      throw failure;
    }
    System.arraycopy(text.array(), served, target, offset, count);
    served += count;
    return count == 0 ? -1 : count;
  }

  @Override
  public void close() throws IOException {
    envelope.close();
  }

  private final class Parse implements SaxHandler {
    private final Woodstox woodstox =
        new Woodstox(options.limits(), options.resolver(), options.externalEntities(), true);
    private final Inspector inspector;
    private final XMLStreamReader2 reader;
    private final EventPump pump;

    Parse() throws IOException {
      EncodedInput input = new EncodedInput(envelope, options.encoding());
      Optional<XmlFault> notXml = input.notXml();
      if (notXml.isPresent()) {
        throw notXml.get();
      }
      Rules rules =
          new Rules(
              input.encoding(),
              options.limits(),
              options.externalEntities(),
              Verdicts.repairing(options.repairs(), repairs));
      inspector =
          new Inspector(
              input.characters(), Place.START, Inspector.Extent.DOCUMENT, rules, 0, Long.MAX_VALUE);
      inspector.onDoctype(woodstox.parts()::checkDoctype);
      inspector.passLeadingSpace();
      try {
        reader = woodstox.open(inspector);
      } catch (XMLStreamException e) {
        throw Woodstox.explain(e, Place.START);
      }
      pump = new EventPump(reader);
    }

    void next() throws IOException {
      try {
        int event = pump.pump(this);
        if (event == XMLStreamConstants.DTD) {
          inspector.use(woodstox.entitiesAtDtd(reader));
        }
        ended = event == XMLStreamConstants.END_DOCUMENT;
      } catch (XMLStreamException e) {
        throw Woodstox.explain(e, inspector.place());
      }
      if (ended && !found) {
        throw new IOException("no element matches " + wanted + "\nMend \"unwrap\" in the mapping.");
      }
    }

    @Override
    public void startElement(StartTag tag) throws XmlFault {
      if (inside) {
        throw new XmlFault(
            inspector.place(),
            wanted + " holds the element <" + tag.qName() + ">, and not a document as text",
            "Take \"unwrap\" out of the mapping, and let the records' paths lead through it.");
      }
      open.add(TagCopy.of(tag));
      inside = holdsIt.test(open);
      found |= inside;
    }

    @Override
    public void endElement(Name name) {
      text.append(inside ? "\n" : "");
      inside = false;
      open.remove(open.size() - 1);
    }

    @Override
    public void characters(char[] characters, int start, int length) {
      text.append(characters, start, inside ? length : 0);
    }
  }
}
