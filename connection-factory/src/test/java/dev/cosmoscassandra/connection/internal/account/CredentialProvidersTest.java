package dev.cosmoscassandra.connection.internal.account;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.connection.internal.connector.ConnectionDecider;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.alias.CredentialProvider;
import org.apache.hadoop.security.alias.CredentialProviderFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CredentialProvidersTest {
  private static final String PROVIDERS = "hadoop.security.credential.provider.path";
  private static final String STORED =
      "HostName=stored.example;Username=acme;Password=s3cret==;Port=10350";

  private static String provider;

  private final Map<String, String> conf =
      new HashMap<>(Map.of("spark.hadoop." + PROVIDERS, provider));

  @BeforeAll
  static void store(@TempDir Path folder) throws IOException {
    provider = "localjceks://file" + folder.resolve("secrets.jceks").toUri().getPath();
    Configuration hadoop = new Configuration();
    hadoop.set(PROVIDERS, provider);
    CredentialProvider store = CredentialProviderFactory.getProviders(hadoop).get(0);
    store.createCredentialEntry("whole", STORED.toCharArray());
    store.createCredentialEntry("bare", "s3cret==".toCharArray());
    store.flush();
  }

  @Test
  void theSettingBeatsTheCredential() {
    assertThat(account("whole")).isEqualTo(STORED);

    conf.put(Setting.CONNECTION_STRING.key(), STORED.replace("stored", "given"));
    assertThat(account("whole")).contains("given.example");
  }

  @Test
  void aBareKeyNeedsTheConnectorsHostAndUser() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> account("bare"))
        .withMessageContaining("it holds a key alone")
        .withMessageNotContaining("s3cret");

    conf.put(ConnectorKeys.HOST, "stored.example:10350");
    conf.put("spark.cassandra.auth.username", "acme");
    assertThat(account("bare")).isEqualTo(STORED);
  }

  @Test
  void aMissingCredentialNamesTheProviders() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> account("absent"))
        .withMessageContaining("credentialAlias=absent: no provider in [" + provider + "] has it");
  }

  @Test
  void aKeyIsReadAgainOnlyForTheAccountThatItWasFor() {
    CredentialProviders providers = new CredentialProviders(conf);

    assertThat(providers.freshKey("whole", "stored.example:10350")).isEqualTo("s3cret==");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> providers.freshKey("whole", "other.example:10350"))
        .withMessageContaining("is now for stored.example:10350");
  }

  private String account(String alias) {
    conf.put(Setting.CREDENTIAL_ALIAS.key(), alias);
    ConnectionTarget target = ConnectionDecider.atStartUp(conf);
    Credentials given = target.credentials().orElseThrow();
    return "HostName=%s;Username=%s;Password=%s;Port=10350"
        .formatted(target.address().replace(":10350", ""), given.username(), given.secret());
  }
}
