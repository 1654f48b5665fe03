package dev.spillway.xml.parse;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.xml.fault.Refusal;
import dev.spillway.xml.inspect.DeclaredEntities;
import dev.spillway.xml.inspect.InternalSubset;
import dev.spillway.xml.option.XmlLimits;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Bounds the expansion that no inspector sees: that of parameter entities, of attribute defaults,
 * and inside external entities. It works from the text alone, before the parser does the work, so
 * it can only estimate; Woodstox's own count of expansions stands behind it.
 */
final class DtdBudget {
  private static final Pattern DECLARATION =
      Pattern.compile("<!ENTITY\\s++(%\\s++)?([^\\s\"'%]++)\\s++(?:\"([^\"]*+)\"|'([^']*+)')");
  private static final Pattern ATTRIBUTE_LIST = Pattern.compile("<!ATTLIST[^<]*+");
  private static final Pattern REFERENCE = Pattern.compile("([&%])([^#&%;\\s]++);");
  private static final Pattern CHARACTER =
      Pattern.compile("&#(?:x0*+([0-7]?\\p{XDigit})|0*+([0-9]{1,3}));");

  private final XmlLimits limits;
  private final Map<String, String> entities = new HashMap<>();
  private long read;
  private long expanded;

  DtdBudget(XmlLimits limits) {
    this.limits = limits;
  }

  /** Takes in a part of the DTD. */
  void charge(String dtd) throws Refusal {
    declare(dtd, 0);
    DeclaredEntities costs = new DeclaredEntities(entities, Set.of(), "", InternalSubset.NONE);
    read += dtd.length();
    spend(costs, dtd, "%");
    for (String text : Stream.concat(Stream.of(dtd), entities.values().stream()).toList()) {
      for (Matcher list = ATTRIBUTE_LIST.matcher(text); list.find(); ) {
        spend(costs, list.group(), "&");
      }
    }
  }

  /** Takes in the text of an external general entity. */
  void chargeContent(String content) throws Refusal {
    read += content.length();
    spend(new DeclaredEntities(entities, Set.of(), "", InternalSubset.NONE), content, "&");
  }

  /** Parameter entities join the general ones under names that start with "%". */
  private void declare(String dtd, int depth) {
    for (Matcher entity = DECLARATION.matcher(dtd); entity.find(); ) {
      String value =
          CHARACTER
              .matcher(requireNonNullElse(entity.group(3), entity.group(4)))
              .replaceAll(DtdBudget::character);
      entities.putIfAbsent(
          (entity.group(1) == null ? "" : "%") + entity.group(2),
          value.replaceAll("%([^#&%;\\s]++);", "&%$1;"));
      if (entity.group(1) != null && depth < 8) {
        declare(value, depth + 1);
      }
    }
  }

  private static String character(MatchResult reference) {
    int c =
        reference.group(1) != null
            ? Integer.parseInt(reference.group(1), 16)
            : Integer.parseInt(reference.group(2));
    return Matcher.quoteReplacement(Character.toString(c));
  }

  private void spend(DeclaredEntities costs, String text, String sign) throws Refusal {
    for (Matcher reference = REFERENCE.matcher(text); reference.find(); ) {
      if (reference.group(1).equals(sign)) {
        expanded += costs.cost((sign.equals("%") ? "%" : "") + reference.group(2));
        if (expanded
            > limits.attributeSize()
                + Math.min(read * limits.entityRatio(), 4 * limits.attributeSize())) {
          throw new Refusal(
              "with " + reference.group() + " the entities of the DTD expand beyond the limit",
              XmlLimits.raise("attribute_size"));
        }
      }
    }
  }
}
