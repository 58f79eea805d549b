import com.datastax.spark.connector._
import com.datastax.spark.connector.cql.CassandraConnector
import dev.cosmoscassandra.spark.metrics.CosmosMetrics
import org.apache.spark.sql.cassandra._

def cql(statement: String): Unit = CassandraConnector(sc).withSessionDo { session =>
  session.execute(statement).forEach(row => println(row.getFormattedContents))
}

try {
  CassandraConnector(sc).withSessionDo(_ => ())
  println("""
    |Connected. Try:
    |  cql("CREATE KEYSPACE shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}")
    |  cql("CREATE TABLE shop.items (id bigint PRIMARY KEY) WITH cosmosdb_provisioned_throughput = 400")
    |  spark.range(200).writeTo("cosmos.shop.items").append()
    |  sql("SELECT sum(id) FROM cosmos.shop.items").show()
    |  println(CosmosMetrics.summary())
    |  cql("DROP KEYSPACE shop")
    |""".stripMargin)
} catch {
  case failure: Exception => println("Not connected: " + failure.getMessage)
}
