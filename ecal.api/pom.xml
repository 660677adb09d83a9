<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>ecal</groupId>
    <artifactId>ecal-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
    <relativePath>../ecal.link/parent</relativePath>
  </parent>

  <artifactId>ecal-api</artifactId>
  <name>ecal.api</name>
  <description>The public API, the node behind it, and the transport SPI.</description>

  <dependencies>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
      <version>${protobuf.version}</version>
    </dependency>
    <dependency>
      <groupId>org.snakeyaml</groupId>
      <artifactId>snakeyaml-engine</artifactId>
      <version>3.2</version>
    </dependency>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.1</version>
    </dependency>
    <dependency>
      <groupId>org.reactivestreams</groupId>
      <artifactId>reactive-streams-tck-flow</artifactId>
      <version>1.0.4</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
        <excludes>
          <exclude>**/version.properties</exclude>
        </excludes>
      </resource>
      <resource>
        <directory>src/main/resources</directory>
        <filtering>true</filtering>
        <includes>
          <include>**/version.properties</include>
        </includes>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The Reactive Streams TCK brings TestNG, but a Jupiter test runs its rules. -->
          <excludeJUnit5Engines>testng</excludeJUnit5Engines>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>api-diff</id>
      <build>
        <plugins>
          <plugin>
            <groupId>com.github.siom79.japicmp</groupId>
            <artifactId>japicmp-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>called-by-programs</id>
                <configuration>
                  <parameter>
                    <excludes>
                      <exclude>ecal.api.internal</exclude>
                      <exclude>ecal.api.spi</exclude>
                      <!-- Public only as the member of an interface that no program can see. -->
                      <exclude>ecal.api.struct.FieldType$Enumeration</exclude>
                      <!-- japicmp takes an annotation's new element for an abstract method, although it has a default. -->
                      <exclude>ecal.api.struct.EcalStruct#cName()</exclude>
                      <exclude>ecal.api.struct.EcalStruct#extensible()</exclude>
                    </excludes>
                    <!-- An interface that only the library implements may grow. -->
                    <overrideCompatibilityChangeParameters>
                      <overrideCompatibilityChangeParameter>
                        <compatibilityChange>METHOD_ADDED_TO_INTERFACE</compatibilityChange>
                        <binaryCompatible>true</binaryCompatible>
                        <sourceCompatible>true</sourceCompatible>
                        <semanticVersionLevel>MINOR</semanticVersionLevel>
                      </overrideCompatibilityChangeParameter>
                    </overrideCompatibilityChangeParameters>
                  </parameter>
                </configuration>
              </execution>
              <execution>
                <id>implemented-by-programs</id>
                <phase>process-classes</phase>
                <goals>
                  <goal>cmp</goal>
                </goals>
                <configuration>
                  <parameter>
                    <includes>
                      <include>ecal.api.codec</include>
                      <include>ecal.api.service.Handler</include>
                      <include>ecal.api.struct</include>
                    </includes>
                    <excludes>
                      <exclude>ecal.api.struct.FieldType$Enumeration</exclude>
                      <!-- japicmp takes an annotation's new element for an abstract method, although it has a default. -->
                      <exclude>ecal.api.struct.EcalStruct#cName()</exclude>
                      <exclude>ecal.api.struct.EcalStruct#extensible()</exclude>
                    </excludes>
                  </parameter>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
