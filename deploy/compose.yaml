# For one person's machine: there are no keys, so every port is on loopback.
name: twometric
services:
  twometric:
    build: ..
    environment:
      TWOMETRIC_NO_AUTH: "true"
      TWOMETRIC_ALLOWED_HOSTS: twometric
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/data"]
    mem_limit: 4g
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped
  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    restart: unless-stopped
  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/dashboards/twometric.json
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/twometric.yaml:ro
      - ./grafana/provider.yaml:/etc/grafana/provisioning/dashboards/twometric.yaml:ro
      - ./grafana/dashboard.json:/etc/dashboards/twometric.json:ro
    restart: unless-stopped
volumes:
  data:
  prometheus:
