package dev.spillway.ingest.mapping.path;

import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.AttributeGetter;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.ContextSwitchingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.pattern.LocalNameTest;
import net.sf.saxon.pattern.NodeTest;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether an XPath looks outside the element that it is given, where it would find
 * nothing. It follows the least depth that each part can lead to, with the element itself at 0.
 */
final class XPathReach {
  /** The document node, whose one child is the element. */
  private static final int DOCUMENT = -1;

  /** That, or any node below it. */
  private static final int ANYWHERE = -2;

  private final NameTest own;
  private final IdentityHashMap<Binding, Integer> variables = new IdentityHashMap<>();
  private final Set<String> passed = new HashSet<>();
  private final Set<String> ancestors = new HashSet<>();
  private boolean passesUnnamed;
  private boolean leaves;

  private XPathReach(NameTest own) {
    this.own = own;
  }

  /**
   * Judges an expression.
   *
   * @param above the local names that are known to stand above the element
   */
  static boolean leaves(Expression expression, NameTest own, Set<String> above) {
    XPathReach reach = new XPathReach(own);
    reach.depth(expression, 0);
    // An ancestor is inside the element if the way down has passed it.
    return reach.leaves
        || reach.ancestors.stream()
            .anyMatch(
                name ->
                    !reach.passed.contains(name)
                        && !reach.mayBeOwn(name)
                        && (above.contains(name) || !reach.passesUnnamed));
  }

  private int depth(Expression expression, int context) {
    if (expression instanceof AxisExpression step) {
      return along(step.getAxis(), nameOf(step.getNodeTest()), context);
    } else if (expression instanceof AttributeGetter) {
      return context + 1;
    } else if (expression instanceof RootExpression) {
      return DOCUMENT;
    } else if (expression instanceof LocalVariableReference variable) {
      return variables.getOrDefault(variable.getBinding(), 1);
    } else if (expression instanceof ContextSwitchingExpression path) {
      int selected = depth(path.getSelectExpression(), context);
      int reached = depth(path.getActionExpression(), selected);
      return expression instanceof FilterExpression ? selected : reached;
    } else if (expression instanceof Assignation binding) {
      variables.put(binding, depth(binding.getSequence(), context));
      return depth(binding.getAction(), context);
    }
    int least = Integer.MAX_VALUE;
    for (Operand operand : expression.operands()) {
      least = Math.min(least, depth(operand.getChildExpression(), context));
    }
    if (expression instanceof SystemFunctionCall call
        && call.getFunctionName().getLocalPart().equals("root")) {
      return DOCUMENT;
    }
    return least == Integer.MAX_VALUE ? context : least;
  }

  private int along(int axis, String name, int context) {
    switch (axis) {
      case AxisInfo.SELF -> {
        return context;
      }
      case AxisInfo.DESCENDANT_OR_SELF -> {
        passesUnnamed = true;
        return context < 0 ? ANYWHERE : context;
      }
      case AxisInfo.ATTRIBUTE, AxisInfo.NAMESPACE -> {
        return Math.max(context, 0) + 1;
      }
      case AxisInfo.CHILD, AxisInfo.DESCENDANT -> {
        passed.add(name);
        passesUnnamed |= axis == AxisInfo.DESCENDANT || name.isEmpty();
        leaves |= context == DOCUMENT && axis == AxisInfo.CHILD && !mayBeOwn(name);
        return context >= 0
            ? context + 1
            : mayBeOwn(name) && (context == DOCUMENT || !name.isEmpty()) ? 0 : 1;
      }
      case AxisInfo.ANCESTOR, AxisInfo.ANCESTOR_OR_SELF -> {
        leaves |= context <= 0 && (axis == AxisInfo.ANCESTOR || name.isEmpty());
        ancestors.add(name);
        return mayBeOwn(name) ? 0 : 1;
      }
      default -> {
        leaves |= context <= 0;
        return axis == AxisInfo.PARENT ? context - 1 : context;
      }
    }
  }

  private boolean mayBeOwn(String name) {
    return name.isEmpty() || own.isWildcard() || own.localName().equals(name);
  }

  /** The local name that a test asks for, or the empty string. */
  private static String nameOf(@Nullable NodeTest test) {
    if (test instanceof LocalNameTest local) {
      return local.getLocalName();
    }
    return test == null || test.getMatchingNodeName() == null
        ? ""
        : test.getMatchingNodeName().getLocalPart();
  }
}
