package dev.spillway.common.settings;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.home.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The lines of an INI file. A change touches the one line that it is about, so comments and layout
 * stay. A comment has a line of its own and starts with {@code #} or {@code ;}; inside a value
 * those are ordinary characters, as passwords and JAAS entries need.
 */
final class IniFile {
  /** A {@code name=value} line; {@code key} is {@code section.name}. */
  record Entry(String key, String value, int line) {}

  private static final Pattern SECTION = Pattern.compile("\\[\\s*([^\\]]*?)\\s*]\\s*([#;].*)?");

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
                section + line.substring(0, equals).strip(),
                unquote(line.substring(equals + 1).strip()),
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
    String written = value.equals(unquote(value.strip())) ? value : '"' + value + '"';
    List<Entry> present = entriesOf(setting);
    if (present.isEmpty()) {
      lines.add(endOf(setting.section()), setting.name() + " = " + written);
      return;
    }
    int index = present.get(0).line() - 1;
    lines.set(index, lines.get(index).replaceFirst("(=[ \\t]*).*", "$1") + written);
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
        .filter(entry -> Known.find(entry.key()).equals(Optional.of(setting)))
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

  private static String unquote(String value) {
    return value.matches("\".*\"|'.*'") ? value.substring(1, value.length() - 1) : value;
  }
}
