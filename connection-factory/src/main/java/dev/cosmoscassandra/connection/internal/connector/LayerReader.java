package dev.cosmoscassandra.connection.internal.connector;

import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.connection.internal.account.Layer;
import dev.cosmoscassandra.connection.internal.account.SettingLayers;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes apart the configuration of one connection, which the connector hands on with all layers
 * merged. It reads nothing but its arguments.
 *
 * <p>The start-up and session layers are known from elsewhere. An option shows by the copy of it
 * that {@link ConnectorHooks} has the connector make under the key in upper case.
 */
public final class LayerReader {
  /** The plugin's note of the host that it filled in, which is therefore not the user's choice. */
  public static final String FILLED_HOST = Settings.INTERNAL_PREFIX + "host";

  /** The connector's option for the prefix of its settings. Only DataFrames and SQL have one. */
  public static final String CLUSTER = "cluster";

  static final String KEYSPACE = "keyspace";
  static final String TABLE = "table";

  /** Who made a configuration, where its contents do not tell. */
  enum Origin {
    /** A catalog that is being set up. It does not say its name. */
    CATALOG,
    /**
     * {@code CassandraConnector(sc)}, which is also what RDDs use unless they are given another.
     */
    CONTEXT,
    OTHER
  }

  static final String CATALOGS = "spark.sql.catalog.";
  private static final String STRING = Setting.CONNECTION_STRING.key();
  private static final String ALIAS = Setting.CREDENTIAL_ALIAS.key();
  private static final List<Layer> SESSION_LAYERS =
      Arrays.asList(
          Layer.SESSION, Layer.DEFAULT_PREFIX, Layer.CLUSTER_PREFIX, Layer.KEYSPACE_PREFIX);

  private final Map<String, String> given;
  private final Map<String, String> startUp;
  private final Map<String, String> session;
  private final Origin origin;
  private final boolean startsCatalog;
  private final boolean ofDataFrame;

  /**
   * Creates one.
   *
   * @param given the connection's configuration
   * @param session the active Spark session's settings, which include those of the start
   */
  LayerReader(
      Map<String, String> given,
      Map<String, String> startUp,
      Map<String, String> session,
      Origin origin) {
    this.given = given;
    this.startUp = startUp;
    this.session = session;
    this.origin = origin;
    startsCatalog = origin == Origin.CATALOG;
    ofDataFrame = startsCatalog || given.containsKey(TABLE) || given.containsKey(CLUSTER);
  }

  SettingLayers layers(@Nullable String environment) {
    SettingLayers layers = new SettingLayers();

    String cluster = startsCatalog ? catalogOfPrefixes() : given.getOrDefault(CLUSTER, "default");
    for (String key : SettingLayers.KEYS) {
      boolean filled = key.equals(ConnectorKeys.HOST) && startUp.containsKey(FILLED_HOST);
      if (!filled && (given.containsKey(key) || isOurs(key))) {
        layers.put(Layer.START_UP, key, startUp.get(key));
      }
      if (ofDataFrame) {
        readDataFrame(key, cluster, layers);
      } else {
        readConnector(key, layers);
      }
    }
    if (environment != null && !environment.trim().isEmpty()) {
      layers.put(Layer.ENVIRONMENT, Setting.CONNECTION_STRING.key(), environment);
    }
    return layers;
  }

  /** The value in effect of each setting. */
  Map<String, String> effective() {
    Map<String, String> effective = new HashMap<>(given);
    if (!ofDataFrame) {
      session.forEach(
          (key, value) -> {
            if (key.startsWith("spark.cos")
                && (!given.containsKey(key) || given.get(key).equals(startUp.get(key)))) {
              effective.put(key, value);
            }
          });
    }
    SettingLayers.KEYS.forEach(key -> effective.remove(asOption(key)));
    // The connector hands on the options that it does not know in lower case.
    effective
        .keySet()
        .removeIf(key -> key.startsWith(Settings.INTERNAL_PREFIX.toLowerCase(Locale.ROOT)));
    return effective;
  }

  /** The key under which a value shows if, and only if, an option gave it. */
  static String asOption(String key) {
    return key.toUpperCase(Locale.ROOT);
  }

  /**
   * The RDD API passes the start-up settings, or a copy that the program has changed. Of what
   * {@code spark.conf.set} has done, only our own settings apply to it.
   */
  private void readConnector(String key, SettingLayers layers) {
    String value = given.get(key);
    // A key alone in a provider needs the host and user name that were set with it.
    if (isOurs(key) || changed(session.get(ALIAS), ALIAS) != null) {
      layers.put(Layer.SESSION, key, changed(session.get(key), key));
    }
    layers.put(Layer.OPTION, key, changed(value, key));
    if (origin == Origin.OTHER
        && key.equals(ConnectorKeys.HOST)
        && !startUp.containsKey(FILLED_HOST)
        && sessionNamesAccount()
        && !given.containsKey(STRING)) {
      // A SparkConf made from nothing means its host. In a copy of the context's, the host may or
      // may not have been set again, so it is a conflict.
      layers.put(given.containsKey("spark.app.id") ? Layer.SESSION : Layer.OPTION, key, value);
    }
  }

  private boolean sessionNamesAccount() {
    return changed(session.get(STRING), STRING) != null
        || changed(session.get(ALIAS), ALIAS) != null;
  }

  private void readDataFrame(String key, String cluster, SettingLayers layers) {
    layers.put(Layer.SESSION, key, changed(session.get(key), key));
    layers.put(Layer.DEFAULT_PREFIX, key, session.get("default/" + key));
    if (!cluster.equals("default")) {
      layers.put(Layer.CLUSTER_PREFIX, key, session.get(cluster + "/" + key));
    }
    layers.put(
        Layer.KEYSPACE_PREFIX, key, session.get(cluster + ":" + given.get(KEYSPACE) + "/" + key));

    String option = given.get(asOption(key));
    String ofCatalog =
        startsCatalog ? option : given.containsKey(TABLE) ? null : catalogOption(cluster, key);
    layers.put(Layer.CATALOG, key, ofCatalog);
    layers.put(Layer.OPTION, key, Objects.equals(option, ofCatalog) ? null : option);

    String value = given.get(key);
    String found = layers.effective(key);
    if (!Objects.equals(value, found == null ? startUp.get(key) : found)) {
      // The configuration was made from a session that is not the active one.
      SESSION_LAYERS.forEach(layer -> layers.remove(layer, key));
      layers.put(Layer.SESSION, key, changed(value, key));
    } else if (startsCatalog
        && cluster.equals("default")
        && catalogs()
            .anyMatch(name -> value != null && value.equals(startUp.get(name + "/" + key)))) {
      // Whether this is that catalog cannot be told. If it matters, this makes it a conflict.
      layers.put(Layer.SESSION, key, value);
    }
  }

  /**
   * The catalog whose prefixed settings the connector has taken out of the session's and applied.
   */
  private String catalogOfPrefixes() {
    return catalogs()
        .filter(
            name ->
                prefixed(name)
                    .allMatch(
                        key ->
                            given.containsKey(asOption(key))
                                || Objects.equals(session.get(name + "/" + key), given.get(key))))
        .filter(
            name ->
                prefixed(name)
                    .anyMatch(
                        key ->
                            !given.containsKey(name + "/" + key)
                                || !Objects.equals(given.get(key), session.get(key))))
        .max(Comparator.comparingLong(name -> prefixed(name).count()))
        .orElse("default");
  }

  private Stream<String> prefixed(String cluster) {
    return SettingLayers.KEYS.stream().filter(key -> session.containsKey(cluster + "/" + key));
  }

  private Stream<String> catalogs() {
    return session.keySet().stream()
        .filter(key -> key.startsWith(CATALOGS) && key.indexOf('.', CATALOGS.length()) < 0)
        .map(key -> key.substring(CATALOGS.length()))
        .sorted();
  }

  private @Nullable String catalogOption(String catalog, String key) {
    String wanted = CATALOGS + catalog + "." + key;
    return session.entrySet().stream()
        .filter(
            entry -> entry.getKey().equalsIgnoreCase(wanted) && given.containsKey(asOption(key)))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }

  /** The value, unless it is only that of the start-up settings showing through. */
  private @Nullable String changed(@Nullable String value, String key) {
    return Objects.equals(value, startUp.get(key)) ? null : value;
  }

  private static boolean isOurs(String key) {
    return key.startsWith(Setting.PREFIX);
  }
}
