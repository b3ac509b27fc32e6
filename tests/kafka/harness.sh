# Sourced by the scripts that need a broker: fetches Kafka and a registry, which run on loopback until the script ends.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export TOPO_KAFKA_FOLDER
TOPO_KAFKA_FOLDER=$(mktemp -d)

clean_up() {
  for folder in "$TOPO_KAFKA_FOLDER" "$TOPO_KAFKA_FOLDER/registry" "$TOPO_KAFKA_FOLDER"/cluster*/*; do
    TOPO_KAFKA_FOLDER=$folder "$here/broker" stop
  done
  rm -rf "$TOPO_KAFKA_FOLDER"
}
trap clean_up EXIT
trap 'exit 130' INT TERM

prepare_java() {
  local jars
  jars=${XDG_CACHE_HOME:-$HOME/.cache}/topo-kafka/$(cksum <"$here/pom.xml" | cut -d' ' -f1)
  if [[ ! -e $jars/ready ]]; then
    mkdir -p "$jars"
    cp -f "$here/pom.xml" "$jars/"
    mvn -q -B -f "$jars/pom.xml" dependency:copy-dependencies -DoutputDirectory="$jars/lib" >&2
    touch "$jars/ready"
  fi
  javac -proc:none -nowarn -cp "$jars/lib/*" -d "$TOPO_KAFKA_FOLDER/classes" "$here"/java/*.java
  export TOPO_KAFKA_CLASSPATH="$TOPO_KAFKA_FOLDER/classes:$jars/lib/*"
}

prepare_python() {
  local venv
  venv=${XDG_CACHE_HOME:-$HOME/.cache}/topo-python/$(cksum <"$here/python/requirements.txt" | cut -d' ' -f1)
  if [[ ! -e $venv/ready ]]; then
    python3 -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r "$here/python/requirements.txt" >&2
    touch "$venv/ready"
  fi
  export TOPO_KAFKA_PYTHON=$venv/bin/python
}

# Apicurio, which speaks the API of Confluent Schema Registry. Its URL is then in $TOPO_KAFKA_FOLDER/registry/url.
start_registry() {
  local version=2.3.1.Final folder=$TOPO_KAFKA_FOLDER/registry program address deadline
  program=${XDG_CACHE_HOME:-$HOME/.cache}/topo-apicurio/$version
  if [[ ! -e $program/ready ]]; then
    mkdir -p "$program"
    (cd "$program" && mvn -q -B dependency:copy -DoutputDirectory=. \
      -Dartifact="io.apicurio:apicurio-registry-app:$version:tar.gz:all" >&2 && tar xzf ./*.tar.gz && rm ./*.tar.gz)
    touch "$program/ready"
  fi
  mkdir "$folder" && touch "$folder/log"
  (
    java -Xmx256m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Dquarkus.http.host=127.0.0.1 -Dquarkus.http.port=0 \
      -Dregistry.enable.sentry=false -jar "$program"/*-runner.jar </dev/null >>"$folder/log" 2>&1 &
    echo $! >"$folder/pid"
  )
  deadline=$((SECONDS + 180))
  until address=$(grep -o 'Listening on: http://[0-9.:]*' "$folder/log") && grep -q 'Using In Memory' "$folder/log"; do
    if ! kill -0 "$(cat "$folder/pid")" || ((SECONDS > deadline)); then
      echo "the registry did not start:" >&2
      tail -n 40 "$folder/log" >&2
      return 1
    fi
    sleep 0.1
  done
  printf %s "${address#Listening on: }/apis/ccompat/v6" >"$folder/url"
  # Confluent's registry has this rule by default.
  "$TOPO_KAFKA_PYTHON" -c 'import sys; from confluent_kafka.schema_registry import SchemaRegistryClient as Client
Client({"url": sys.argv[1]}).set_compatibility(level="BACKWARD")' "$(cat "$folder/url")"
}
