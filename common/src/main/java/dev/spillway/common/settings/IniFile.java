package dev.spillway.common.settings;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.home.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The lines of an INI file. A change touches the one line that it is about, so comments and layout
 * stay. A comment starts with {@code #} or {@code ;}. After a value it needs a space on both sides,
 * since passwords and JAAS entries hold those characters.
 */
final class IniFile {
  /** A {@code name=value} line; {@code key} is {@code section.name}. */
  record Entry(String key, String value, int line) {}

  private static final Pattern SECTION = Pattern.compile("\\[\\s*([^\\]]*?)\\s*]\\s*([#;].*)?");

  /** A value, in quotes or not, and the comment after it. */
  private static final Pattern VALUE =
      Pattern.compile("\\h*(?:\"(.*?)\"|'(.*?)'|(.*?))(\\h+[#;]\\h.*)?\\h*");

  private final Path file;
  private final List<String> lines;
  private final String lineEnd;

  private IniFile(Path file, String text) {
    this.file = file;
    this.lines = new ArrayList<>(text.lines().toList());
    this.lineEnd = text.contains("\r\n") ? "\r\n" : "\n";
  }

  static IniFile read(Path file) {
    try {
      return new IniFile(file, Files.exists(file) ? TextFile.read(file) : "");
    } catch (IOException e) {
      throw Failure.outside("cannot read the settings", e);
    }
  }

  List<Entry> entries() {
    List<Entry> entries = new ArrayList<>();
    String section = "";
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      Matcher header = SECTION.matcher(line);
      int equals = line.indexOf('=');
      if (header.matches()) {
        section = header.group(1) + ".";
        continue;
      }
      if (line.isEmpty() || line.startsWith("#") || line.startsWith(";")) {
        continue;
      }
      if (equals > 0) {
        entries.add(
            new Entry(
                section + line.substring(0, equals).replaceAll("\\h", ""),
                valueOf(line.substring(equals + 1)),
                i + 1));
      } else {
        // The line is not shown: it may be a password.
        throw Failure.usage(
            where(i + 1) + "this line is neither [section], name = value nor a comment");
      }
    }
    return entries;
  }

  /** Starts a message about a line. */
  String where(int line) {
    return file + ":" + line + ": ";
  }

  void set(Setting<?> setting, String value) {
    String written =
        Stream.of(value, '"' + value + '"', "'" + value + "'")
            .filter(form -> valueOf(form).equals(value))
            .findFirst()
            .orElseThrow(
                () ->
                    Failure.usage(
                        "this value cannot be written in an INI file\nSet "
                            + setting.variable()
                            + " in its place."));
    List<Entry> present = entriesOf(setting);
    if (present.isEmpty()) {
      lines.add(endOf(setting.section()), setting.name() + " = " + written);
      return;
    }
    int index = present.get(0).line() - 1;
    String line = lines.get(index);
    Matcher old = VALUE.matcher(line.substring(line.indexOf('=') + 1));
    String comment = old.matches() ? requireNonNullElse(old.group(4), "") : "";
    lines.set(index, line.replaceFirst("(=\\h*).*", "$1") + written + comment);
    remove(present.subList(1, present.size()));
  }

  void unset(Setting<?> setting) {
    remove(entriesOf(setting));
  }

  void save() throws IOException {
    PrivateFiles.replace(file, lines.stream().map(line -> line + lineEnd).collect(joining()));
  }

  private void remove(List<Entry> entries) {
    for (int i = entries.size() - 1; i >= 0; i--) {
      lines.remove(entries.get(i).line() - 1);
    }
  }

  private List<Entry> entriesOf(Setting<?> setting) {
    return entries().stream()
        .filter(entry -> KnownSettings.find(entry.key()).equals(Optional.of(setting)))
        .toList();
  }

  /** Returns the index after the section's last entry, and adds the section if it is absent. */
  private int endOf(String section) {
    int end = -1;
    boolean inside = false;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      Matcher header = SECTION.matcher(line);
      if (header.matches()) {
        inside = header.group(1).equalsIgnoreCase(section);
      }
      if (inside && line.matches("[^#;].*")) {
        end = i + 1;
      }
    }
    if (end >= 0) {
      return end;
    }
    if (!lines.isEmpty() && !lines.get(lines.size() - 1).isBlank()) {
      lines.add("");
    }
    lines.add("[" + section + "]");
    return lines.size();
  }

  private static String valueOf(String afterEquals) {
    Matcher value = VALUE.matcher(afterEquals);
    return value.matches()
        ? Stream.of(1, 2, 3).map(value::group).filter(Objects::nonNull).findFirst().orElseThrow()
        : afterEquals;
  }
}
