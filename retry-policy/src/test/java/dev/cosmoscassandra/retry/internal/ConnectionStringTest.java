package dev.cosmoscassandra.retry.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionStringTest {
  private static final String PORTAL =
      "HostName=acme.cassandra.cosmos.azure.com;Username=acme;Password=c2Vj+cm/V0==;Port=10350";

  @ParameterizedTest
  @ValueSource(
      strings = {
        PORTAL,
        PORTAL + ";",
        PORTAL + "\r\n",
        "\uFEFF\"" + PORTAL + "\"",
        "\u201C" + PORTAL + "\u201D\u00A0",
        "port=10350;PASSWORD=c2Vj+cm/V0==;username=acme;hostname=ACME.cassandra.cosmos.azure.com",
        " Host Name = acme.cassandra.cosmos.azure.com ;\n Username = 'acme' ;\n Password = \"c2Vj+cm/V0==\" "
      })
  void everyPastedFormGivesTheSameAccount(String text) {
    assertThat(ConnectionString.parse(text, "it").unmasked()).isEqualTo(PORTAL);
  }

  @Test
  void printingMasksTheKey() {
    assertThat(ConnectionString.parse(PORTAL, "it"))
        .hasToString(PORTAL.replace("c2Vj+cm/V0==", "*****"));
  }

  @ParameterizedTest
  @CsvSource({
    "AccountEndpoint=https://a.documents.azure.com:443/;AccountKey=c2Vj==;, NoSQL API",
    "mongodb://a:c2Vj==@a.mongo.cosmos.azure.com:10255/?ssl=true, MongoDB API",
    "AccountEndpoint=https://a.documents.azure.com/;AccountKey=c2Vj==;ApiKind=Gremlin;, Gremlin API",
    "AccountName=a;AccountKey=c2Vj==;TableEndpoint=https://a.table.cosmos.azure.com/;, Table API",
    "postgres://citus:c2Vj@c-a.postgres.cosmos.azure.com:5432/citus, PostgreSQL API",
    "c2Vj==, part 1 is not",
    "HostName=a;Username=a, Password is missing",
    "HostName=a;Username=a;Password=c2Vj;Port=c2Vj, Port must be a number",
    "HostName=a;Username=a;Password=c2Vj;Port=70000, Port must be a number",
    "HostName=a Password=c2Vj, HostName must be a bare host name",
    "HostName=a;Password=c2Vj;Password=c2Vj, two parts named password",
    "'', HostName is missing"
  })
  void aWrongOneIsNamedWithoutItsText(String text, String problem) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ConnectionString.parse(text, "the variable"))
        .withMessageContainingAll("Cannot read the variable", problem, "Connection strings page")
        .withMessageNotContainingAny("c2Vj", "c2vj");
  }

  @ParameterizedTest
  @CsvSource({
    "a.cassandra.cosmos.azure.com, true",
    "A-westus.Cassandra.CosmosDB.azure.com, true",
    "a.privatelink.cassandra.cosmos.azure.us, true",
    "a.cassandra.cosmos.azure.cn, true",
    "a.cassandra.cosmos.azure.com.example.org, false",
    "localhost, false"
  })
  void cosmosHostsAreKnownByTheirZone(String host, boolean cosmos) {
    assertThat(ConnectionString.isCosmosHost(host)).isEqualTo(cosmos);
  }
}
