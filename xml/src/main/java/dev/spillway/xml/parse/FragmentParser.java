package dev.spillway.xml.parse;

import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.decode.StrictDecoder;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.inspect.Inspector;
import dev.spillway.xml.inspect.Rules;
import dev.spillway.xml.inspect.Verdicts;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.io.Writer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Parses the parts into which a source was cut, each as if it stood in its document. Every fault
 * comes from Woodstox, so what is refused, and why, does not depend on which parser went first.
 */
public final class FragmentParser {
  private final ReadOptions options;
  private final AaltoParser aalto;
  private final WoodstoxParser woodstox;
  private final Map<Repair, Long> repairs = new EnumMap<>(Repair.class);
  private @Nullable Prolog judged;
  private boolean aaltoMayGo;

  private final Verdicts verdicts;

  @FunctionalInterface
  private interface Inspection {
    void run(Inspector inspector) throws IOException;
  }

  public FragmentParser(ReadOptions options) {
    this.options = options;
    this.verdicts = Verdicts.repairing(options.repairs(), repairs);
    this.aalto = new AaltoParser(options.limits());
    this.woodstox = new WoodstoxParser(options);
  }

  /** The repairs made since this was last called. */
  public Map<Repair, Long> takeRepairs() {
    if (repairs.isEmpty()) {
      return Map.of();
    }
    Map<Repair, Long> taken = Map.copyOf(repairs);
    repairs.clear();
    return taken;
  }

  /** Parses a whole element. The handler is reset first, and again if the parse must start anew. */
  public void parseElement(Fragment element, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    handler.resetDocument();
    try {
      if (aaltoMayGo(surroundings.prolog(), element.place())
          && aalto.parse(element, false, surroundings, handler)) {
        return;
      }
    } catch (Refusal refusal) {
      // Woodstox meets it again, or meets a fault that comes before it.
    }
    parseElementCarefully(element, surroundings, handler);
  }

  /** As {@link #parseElement}, more slowly, and with a locator for the handler. */
  public void parseElementCarefully(Fragment element, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    handler.resetDocument();
    inspect(
        element,
        Inspector.Extent.CONTENT,
        surroundings,
        inspector -> woodstox.parseElement(inspector, surroundings, handler));
  }

  /**
   * Parses a start tag alone, as an element with no content. The handler is reset as for an
   * element.
   *
   * @param endTag what closes the element; empty if the tag closes itself
   */
  public void parseStartTag(
      Fragment tag, String endTag, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    handler.resetDocument();
    if (!aaltoMayGo(surroundings.prolog(), tag.place())
        || !aalto.parse(tag, true, surroundings, handler)) {
      handler.resetDocument();
      inspect(
          tag,
          Inspector.Extent.START_TAG,
          surroundings,
          inspector -> woodstox.parseStartTag(inspector, endTag, surroundings, handler));
    }
  }

  /** Parses text, a comment, CDATA or a processing instruction inside an element. */
  public void parseText(Fragment text, Surroundings surroundings, SaxHandler handler)
      throws IOException {
    inspect(
        text,
        Inspector.Extent.CONTENT,
        surroundings,
        inspector -> woodstox.parseText(inspector, surroundings, handler));
  }

  /** Checks what stands outside the root element, and returns the prolog with any DOCTYPE added. */
  public Prolog parseOutsideRoot(Fragment fragment, Prolog prolog) throws IOException {
    List<Prolog> result = new ArrayList<>(List.of(prolog));
    inspect(
        fragment,
        Inspector.Extent.OUTSIDE_ROOT,
        new Surroundings(prolog, Map.of(), 0),
        inspector -> {
          inspector.transferTo(Writer.nullWriter());
          if (!inspector.doctype().isEmpty()) {
            result.set(0, new Prolog(prolog.encoding(), prolog.declaration(), inspector.doctype()));
            aaltoMayGo(result.get(0), fragment.place());
          }
        });
    return result.get(0);
  }

  /** The same for a DOCTYPE, which a repair may pass over. */
  public Prolog parseDoctype(Fragment doctype, Prolog prolog) throws IOException {
    try {
      return parseOutsideRoot(doctype, prolog);
    } catch (XmlFault broken) {
      if (verdicts.repairs(Repair.DOCTYPE)) {
        return new Prolog(prolog.encoding(), prolog.declaration(), "");
      }
      throw show(
          new XmlFault(
              broken.place(),
              broken.problem(),
              (broken.remedy()
                      + " If the records do not need the DOCTYPE, load with --repair doctype.")
                  .strip()),
          doctype,
          prolog.encoding());
    }
  }

  /** Returns a fault with the line that it is on, if that is in the fragment. */
  public static XmlFault show(XmlFault fault, Fragment fragment, Encoding encoding)
      throws IOException {
    if (fault.place().line() < fragment.place().line()) {
      return fault;
    }
    try (Reader text = decode(fragment, encoding)) {
      return fault.showing(text, fragment.place());
    }
  }

  /** Aalto knows neither XML 1.1 nor a DTD. It gives up at a reference to a declared entity. */
  private boolean aaltoMayGo(Prolog prolog, Place place) throws IOException {
    if (!prolog.equals(judged)) {
      aaltoMayGo =
          (prolog.doctype().isEmpty() || !woodstox.mayShapeElements(prolog, place))
              && !prolog.declaration().xml11();
      judged = prolog;
    }
    return aaltoMayGo;
  }

  private void inspect(
      Fragment fragment, Inspector.Extent extent, Surroundings surroundings, Inspection inspection)
      throws IOException {
    Encoding encoding = surroundings.prolog().encoding();
    Rules rules = new Rules(encoding, options.limits(), options.externalEntities(), verdicts);
    try (Inspector inspector =
        new Inspector(
            decode(fragment, encoding),
            fragment.place(),
            extent,
            rules,
            surroundings.depth(),
            fragment.length())) {
      inspector.use(surroundings.prolog().declaration());
      inspector.use(surroundings.namespaces().keySet());
      inspection.run(inspector);

    } catch (XmlFault fault) {
      throw show(fault, fragment, encoding);
    }
  }

  private static Reader decode(Fragment fragment, Encoding encoding) throws IOException {
    // With the "<" in sight, the inspector names the damage and does not take the file to be cut
    // off.
    InputStream bytes =
        fragment.endsAtNextTag()
            ? new SequenceInputStream(fragment.open(), new ByteArrayInputStream(new byte[] {'<'}))
            : fragment.open();
    return new StrictDecoder(bytes, encoding.scanned(), (int) Math.min(16384, fragment.length()));
  }
}
