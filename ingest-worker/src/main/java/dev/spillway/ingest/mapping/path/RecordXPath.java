package dev.spillway.ingest.mapping.path;

import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.SaxonApiUncheckedException;
import net.sf.saxon.s9api.UnprefixedElementMatchingPolicy;
import net.sf.saxon.s9api.XPathCompiler;
import net.sf.saxon.s9api.XPathExecutable;
import net.sf.saxon.s9api.XPathSelector;
import net.sf.saxon.s9api.XdmAtomicValue;
import net.sf.saxon.s9api.XdmItem;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.DateTimeValue;

/**
 * An XPath 3.1 expression on one element's own tree. It can read nothing else: no file, URL or
 * variable.
 */
public final class RecordXPath {
  /** The expression looks above or beside its element. */
  public static final class Leaves extends IllegalArgumentException {}

  private static final String OUTSIDE = "reading outside the record is not allowed";

  private final String text;
  private final Map<String, String> namespaces;
  private final Processor saxon = new Processor(false);

  /** By the element's namespace, which is what a name without a prefix may be in. */
  private final Map<String, XPathExecutable> compiled = new ConcurrentHashMap<>();

  /**
   * Throws {@link IllegalArgumentException} if the expression is malformed, or leaves its element.
   *
   * @param way the steps down to that element, as far as they are known
   */
  public RecordXPath(String text, Map<String, String> namespaces, List<Step> way) {
    this.text = text;
    this.namespaces = namespaces;
    // An empty list of allowed protocols is not enough: it does not reach every function.
    saxon
        .getUnderlyingConfiguration()
        .setResourceResolver(
            request -> {
              throw new XPathException(OUTSIDE);
            });
    saxon
        .getUnderlyingConfiguration()
        .setUnparsedTextURIResolver(
            (location, encoding, configuration) -> {
              throw new XPathException(OUTSIDE);
            });
    saxon.setConfigurationProperty(Feature.ALLOW_EXTERNAL_FUNCTIONS, false);
    saxon.getUnderlyingConfiguration().setErrorReporterFactory(unused -> error -> {});
    if (text.matches(
        "(?s).*\\b(parse-xml(-fragment)?|transform|function-lookup|(uri-)?collection)\\s*[(#].*")) {
      throw new IllegalArgumentException("it uses a function that could read outside the record");
    }
    Set<String> above =
        way.subList(0, way.size() - 1).stream()
            .map(step -> step.name().localName())
            .collect(Collectors.toSet());
    if (XPathReach.leaves(
        compile("").getUnderlyingExpression().getInternalExpression(),
        way.get(way.size() - 1).name(),
        above)) {
      throw new Leaves();
    }
  }

  /**
   * The text of each item of the result; an error is an {@link IllegalArgumentException}.
   *
   * @param point the decimal point for the numbers that it computes
   */
  public List<String> texts(byte[] element, char point) {
    try {
      return on(element).evaluate().stream().map(item -> textOf(item, point)).toList();
    } catch (SaxonApiException
        | SaxonApiUncheckedException
        | UnsupportedOperationException
        | XPathException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Whether the result is true, or not empty. */
  public boolean holds(byte[] element) {
    try {
      return on(element).effectiveBooleanValue();
    } catch (SaxonApiException | XPathException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private XPathSelector on(byte[] element) throws SaxonApiException, XPathException {
    XdmNode root =
        saxon
            .newDocumentBuilder()
            .build(new StreamSource(new ByteArrayInputStream(element)))
            .getOutermostElement();
    XPathSelector selector =
        compiled.computeIfAbsent(root.getNodeName().getNamespace(), this::compile).load();
    selector.setContextItem(root);
    // This also sets the implicit zone, which would otherwise be the machine's.
    selector
        .getUnderlyingXPathContext()
        .getXPathContextObject()
        .getController()
        .setCurrentDateTime(DateTimeValue.fromJavaInstant(Instant.now()));
    return selector;
  }

  private XPathExecutable compile(String ownNamespace) {
    XPathCompiler compiler = saxon.newXPathCompiler();
    namespaces.forEach(compiler::declareNamespace);
    compiler.declareNamespace("", ownNamespace);
    compiler.setUnprefixedElementMatchingPolicy(
        UnprefixedElementMatchingPolicy.DEFAULT_NAMESPACE_OR_NONE);
    try {
      return compiler.compile(text);
    } catch (SaxonApiException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** XPath counts in doubles, and would write a million as 1.0E6, which is no integer. */
  private static String textOf(XdmItem item, char point) {
    String text = item.getStringValue();
    if (item instanceof XdmAtomicValue atom
        && atom.getValue() instanceof Number
        && !text.matches("NaN|-?INF")) {
      return new BigDecimal(text).toPlainString().replace('.', point);
    }
    return item.isNode() ? text.trim() : text;
  }
}
