package dev.spillway.console.page;

import java.util.List;
import java.util.regex.Pattern;

/** Turns the advice in a message, which names flags and commands, into what to do on a page. */
final class Hints {
  private record Rewrite(Pattern flag, String control) {
    Rewrite(String flag, String control) {
      this(Pattern.compile(flag), control);
    }
  }

  private static final List<Rewrite> ALL =
      List.of(
          new Rewrite("load with --repair ([a-z-]*[a-z])", "tick “$1” under Repair"),
          new Rewrite("as in --encoding ([\\w-]+)", "as in $1, in the field Encoding"),
          new Rewrite("with --encoding\\b", "in the field Encoding"),
          new Rewrite("with --max-rejects\\b", "in the field Most rejects"),
          new Rewrite("change it with --replace\\b", "remove that schedule first"),
          new Rewrite(
              "(all the same): .* jobs undo \\S+ --force",
              "$1 with the button “Undo all the same”."),
          new Rewrite("Undo it with --force\\b", "Press “Undo all the same”"),
          new Rewrite(
              "load again with --force\\b", "import it again and tick “However many that is”"),
          new Rewrite(
              "load with --sync\\b",
              "import it again and tick “Delete the records that this file lacks”"),
          new Rewrite("(?m)(^|: )--sync (?=would|has|deleted|deletes)", "$1the sync "),
          new Rewrite("the dry run for --max-changed", "the dry run that measures its changes"),
          new Rewrite("A load with --feed makes one", "An import makes one"),
          new Rewrite(
              "(A feed keeps all): .* --feed \\w+",
              "$1: import the file with a name in the field Feed."),
          new Rewrite(
              "load them with --category\\b", "give them another category on the Mapping tab"),
          new Rewrite("; spillway preview shows why", ""),
          new Rewrite("\nSee why with .* check .*", ""),
          new Rewrite("spillway jobs list shows them", "The page Jobs lists them"),
          new Rewrite("spillway schedule list shows them", "The page Schedules lists them"),
          new Rewrite(
              "spillway infer prints one to start from",
              "“Start over” brings back the inferred one"),
          new Rewrite(
              "spillway mappings add registers another",
              "“Save mapping” on the import page adds another"));

  private Hints() {}

  static String forPage(String message) {
    String text = message;
    for (Rewrite rewrite : ALL) {
      text = rewrite.flag().matcher(text).replaceAll(rewrite.control());
    }
    return text;
  }
}
