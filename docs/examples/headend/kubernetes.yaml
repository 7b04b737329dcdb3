# One channel. Copy it for each, under another name.
# Build the image yourself: hdrcast and GStreamer's plugins.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: hdrcast-news
spec:
  replicas: 1
  strategy:
    type: Recreate # Two senders to one address would spoil each other's stream.
  selector:
    matchLabels: {app: hdrcast, channel: news}
  template:
    metadata:
      labels: {app: hdrcast, channel: news}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 65534}
      containers:
        - name: channel
          image: hdrcast:local
          command: [hdrcast, relay]
          args:
            - srt://contribution.example:9000
            - --output=udp://multiplexer.example:5000
            - --formats=hdr-vivid
            - --metrics=0.0.0.0:9464
          env:
            - {name: GST_REGISTRY, value: /tmp/registry.bin}
          ports:
            - {name: metrics, containerPort: 9464}
          resources:
            requests: {cpu: "4", memory: 1Gi}
            limits: {memory: 4Gi}
          readinessProbe:
            httpGet: {path: /health, port: metrics}
            periodSeconds: 2
          # Not /health: the relay outlasts a feed that is away, and a restart would not bring it back.
          livenessProbe:
            httpGet: {path: /metrics, port: metrics}
            initialDelaySeconds: 20
            periodSeconds: 5
            failureThreshold: 6
