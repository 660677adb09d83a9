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

  <artifactId>ecal-tests</artifactId>
  <name>ecal.tests</name>
  <description>The tests that span modules, and their harness. Never published.</description>

  <properties>
    <ecal.unpublished>true</ecal.unpublished>
    <!-- These tests mostly wait for other processes. -->
    <forkCount>3</forkCount>
    <!-- Races and allocation must be tested in the code that the optimizing compiler makes. -->
    <ecal.test.jit/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-examples</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-tools</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-codegen</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal</artifactId>
      <scope>test</scope>
    </dependency>
    <!-- For the manual's recipes. FlatBuffers is in the version of Debian's flatc. -->
    <dependency>
      <groupId>tools.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>3.3.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
      <version>1.18.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.google.flatbuffers</groupId>
      <artifactId>flatbuffers-java</artifactId>
      <version>2.0.8</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <!-- There is nothing but tests to put in a jar. -->
          <execution>
            <id>jar</id>
            <phase>none</phase>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths>
            <path>
              <groupId>ecal</groupId>
              <artifactId>ecal-codegen</artifactId>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- The shared-memory tests again, in a JVM where Chronicle cannot map files. -->
          <execution>
            <id>jdk-mapper</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>shm</groups>
              <!-- These map no file in another way than the others do. -->
              <excludes>
                <exclude>%regex[.*/(Native(Discovery|Monitoring|Tcp|Tools|Udp)|Monitoring|ExamplePairs|Demo)Test.*]</exclude>
                <exclude>**/*$*</exclude>
              </excludes>
              <failIfNoSpecifiedTests>false</failIfNoSpecifiedTests>
              <argLine>${ecal.test.flags}</argLine>
              <reportNameSuffix>jdk-mapper</reportNameSuffix>
              <systemPropertyVariables>
                <ecal.test.mapper>jdk</ecal.test.mapper>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <!-- Failsafe itself ignores -DskipTests. -->
          <skip>${skipTests}</skip>
          <useModulePath>false</useModulePath>
          <systemPropertyVariables>
            <ecal.test.root>${ecal.root}</ecal.test.root>
            <ecal.test.version>${project.version}</ecal.test.version>
            <ecal.test.maven>${maven.home}</ecal.test.maven>
            <ecal.test.mavenJava>${java.home}</ecal.test.mavenJava>
            <ecal.test.repository>${settings.localRepository}</ecal.test.repository>
          </systemPropertyVariables>
          <properties>
            <configurationParameters>jqwik.database = target/jqwik-database</configurationParameters>
          </properties>
        </configuration>
        <executions>
          <!-- The tests named *IT, which need the image. -->
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
