# Name your image, brokers and database here, then:
#   kubectl create secret generic spillway-database --from-literal=password=...
#   kubectl create secret generic spillway-console --from-literal=token=...
#   kubectl apply -k deploy/kubernetes
#   kubectl port-forward deployment/spillway-console 8420
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [storage.yaml, worker.yaml, indexer.yaml, console.yaml]
images:
  - {name: spillway, newName: spillway, newTag: "0.2.0"}
configMapGenerator:
  - name: spillway
    literals:
      - SPILLWAY_KAFKA_BOOTSTRAP_SERVERS=kafka:9092
      - SPILLWAY_DATABASE_URL=jdbc:postgresql://postgres:5432/spillway?user=spillway
      - SPILLWAY_LOG_FORMAT=json
