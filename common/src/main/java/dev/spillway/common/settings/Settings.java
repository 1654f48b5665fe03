package dev.spillway.common.settings;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.home.Home;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The value of every setting, checked when read: flag, else environment, else file, else cluster,
 * else default. Only the cluster's values change while a process runs.
 */
public final class Settings {
  /** Where a value comes from. */
  public enum Origin {
    FLAG,
    ENVIRONMENT,
    FILE,
    CLUSTER,
    DEFAULT;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private record Given(Setting<?> setting, String text, Origin origin, String where) {}

  private static final Pattern URL_PASSWORD =
      Pattern.compile("(?i)(?<=password=)[^&]*|(?<=://[^/:@]{1,99}:)[^/@]*(?=@)");

  private static final Pattern WEB_SECRET = Pattern.compile("[^\\s,]+(?=,\\s*https?://|$)");
  private static final Pattern JAAS_SECRET =
      Pattern.compile("(?i)(?:password|secret)\\s*=\\s*[\"']([^\"']+)");

  /** What Kubernetes adds to the environment for a service whose name starts with "spillway". */
  private static final Pattern SERVICE_LINK =
      Pattern.compile(".*_(SERVICE_(HOST|PORT).*|PORT_[0-9]+_(TCP|UDP).*|PORT=(tcp|udp)://.*)");

  private final Home home;
  private final Map<String, Given> given = new TreeMap<>();
  private final List<String> warnings = new ArrayList<>();

  /** Null until the cluster has been asked. */
  private volatile @Nullable Map<String, Given> cluster;

  private Settings(Home home) {
    this.home = home;
  }

  /** Reads all sources, and fails on the first unknown key or wrong value. */
  public static Settings read(
      Home home, Map<String, String> environment, Map<String, String> flags) {
    home.checkFormat();
    Settings settings = new Settings(home);
    settings.addFile(IniFile.read(home.settingsFile()));
    new TreeMap<>(environment).forEach(settings::addVariable);
    flags.forEach(
        (key, text) ->
            settings.add(KnownSettings.require(key, "--set: "), text, Origin.FLAG, "--set: "));
    settings.given.values().forEach(value -> parse(value.setting(), value.text(), value.where()));
    return settings;
  }

  /** Makes these the settings that the plug-ins read. */
  public void connectPlugins() {
    PluginSettings.connect(this);
  }

  /**
   * Takes what is stored for the whole cluster, by key. It passes over what may not be set so, and
   * what only another release or a plug-in that is not here can read.
   */
  public synchronized void useCluster(Map<String, String> stored) {
    Map<String, Given> before = cluster;
    Map<String, Given> now = new HashMap<>();
    stored.forEach(
        (key, text) ->
            KnownSettings.find(key)
                .filter(setting -> setting.whyLocal().isEmpty())
                .filter(setting -> setting.type().parser().apply(text).isPresent())
                .filter(setting -> before == null || !setting.readOnce())
                .ifPresent(
                    setting ->
                        now.put(setting.key(), new Given(setting, text, Origin.CLUSTER, ""))));
    if (before != null) {
      before.values().stream()
          .filter(value -> value.setting().readOnce())
          .forEach(value -> now.put(value.setting().key(), value));
    }
    cluster = now;
  }

  public Home home() {
    return home;
  }

  public <T> T get(Setting<T> setting) {
    return parse(setting, text(setting), "");
  }

  /** The value of a setting for which 0 means one for each core. */
  public int threads(Setting<Integer> setting) {
    int threads = get(setting);
    return threads > 0 ? threads : Math.min(8, Runtime.getRuntime().availableProcessors());
  }

  public Origin origin(Setting<?> setting) {
    Given value = valueOf(setting);
    return value == null ? Origin.DEFAULT : value.origin();
  }

  /** The value as written, with any secret in it hidden. */
  public String shown(Setting<?> setting) {
    return hide(setting, text(setting));
  }

  /** Whether a setting is the same in other settings. */
  public boolean agreesWith(Settings other, Setting<?> setting) {
    return get(setting).equals(other.get(setting));
  }

  /** A setting as the command line and the API show it. */
  public Map<String, Object> describe(Setting<?> setting) {
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("key", setting.key());
    facts.put("value", shown(setting));
    facts.put("origin", origin(setting).label());
    facts.put("variable", setting.variable());
    facts.put("default", setting.defaultText());
    facts.put("help", setting.help());
    return facts;
  }

  /** The declared settings, and then the Kafka client properties that are set. */
  public List<Setting<?>> all() {
    Map<String, Setting<?>> all = new LinkedHashMap<>();
    Stream.concat(KnownSettings.declared().stream(), given.values().stream().map(Given::setting))
        .forEach(setting -> all.putIfAbsent(setting.key(), setting));
    return List.copyOf(all.values());
  }

  /** The Kafka client properties that are set, under Kafka's own names. */
  public Map<String, String> kafkaProperties() {
    return given.values().stream()
        .filter(value -> value.setting().section().equals("kafka") && !value.text().isEmpty())
        .collect(Collectors.toMap(value -> value.setting().name().replace('_', '.'), Given::text));
  }

  /**
   * Every secret that is set, alone or inside another value, so that logs can be kept free of it.
   */
  public Set<String> secrets() {
    Set<String> secrets = new HashSet<>();
    for (Given value : given.values()) {
      if (value.setting().secret()) {
        secrets.add(value.text());
      }
      if (value.setting().equals(KnownSettings.HTTP_CREDENTIALS)) {
        WEB_SECRET.matcher(value.text()).results().map(MatchResult::group).forEach(secrets::add);
      }
      URL_PASSWORD.matcher(value.text()).results().map(MatchResult::group).forEach(secrets::add);
      JAAS_SECRET
          .matcher(value.text())
          .results()
          .map(found -> found.group(1))
          .forEach(secrets::add);
    }
    secrets.remove("");
    return secrets;
  }

  /** Things in the environment that look meant for Spillway but are like none of its settings. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  static <T> T parse(Setting<T> setting, String text, String where) {
    return setting
        .type()
        .parser()
        .apply(text)
        .orElseThrow(
            () ->
                Failure.usage(
                    where
                        + setting.key()
                        + " must be "
                        + setting.type().expected()
                        + ", not "
                        + Phrases.quote(hide(setting, text))));
  }

  private @Nullable Given valueOf(Setting<?> setting) {
    Map<String, Given> shared = cluster;
    return given.getOrDefault(setting.key(), shared == null ? null : shared.get(setting.key()));
  }

  private String text(Setting<?> setting) {
    Given value = valueOf(setting);
    return value == null ? setting.defaultText() : value.text();
  }

  private static String hide(Setting<?> setting, String text) {
    return setting.secret() && !text.isEmpty()
        ? "***"
        : URL_PASSWORD.matcher(text).replaceAll("***");
  }

  private void addFile(IniFile file) {
    for (IniFile.Entry entry : file.entries()) {
      String where = file.where(entry.line());
      Setting<?> setting = KnownSettings.require(entry.key(), where);
      if (given.containsKey(setting.key())) {
        throw Failure.usage(
            where + setting.key() + " is set a second time\nRemove one of the two lines.");
      }
      add(setting, entry.value(), Origin.FILE, where);
    }
  }

  private void addVariable(String name, String text) {
    if (!name.startsWith("SPILLWAY_")
        || name.equals(Home.VARIABLE)
        || text.isEmpty()
        || SERVICE_LINK.matcher(name + "=" + text).matches()) {
      return;
    }
    boolean inKnownSection =
        KnownSettings.declared().stream()
            .anyMatch(
                setting ->
                    name.startsWith(
                        "SPILLWAY_" + setting.section().toUpperCase(Locale.ROOT) + "_"));
    if (inKnownSection || KnownSettings.nearest(name).isPresent()) {
      add(
          KnownSettings.require(name, "in the environment: "),
          text,
          Origin.ENVIRONMENT,
          name + ": ");
    } else {
      warnings.add(name + " is in the environment, but is no setting of Spillway's.");
    }
  }

  private void add(Setting<?> setting, String text, Origin origin, String where) {
    given.put(setting.key(), new Given(setting, text, origin, where));
  }
}
