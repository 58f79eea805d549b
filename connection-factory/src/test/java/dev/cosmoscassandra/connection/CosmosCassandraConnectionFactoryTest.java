package dev.cosmoscassandra.connection;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.azure.cosmosdb.cassandra.CosmosDbConnectionFactory;
import java.util.List;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;

class CosmosCassandraConnectionFactoryTest {
  @Test
  void theCopyInATaskEqualsTheOriginal() {
    for (CosmosCassandraConnectionFactory factory :
        List.of(new CosmosCassandraConnectionFactory(), new CosmosDbConnectionFactory())) {
      assertThat(SerializationUtils.clone(factory))
          .isNotSameAs(factory)
          .isEqualTo(factory)
          .hasSameHashCodeAs(factory);
    }
  }
}
