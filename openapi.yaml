openapi: 3.0.3
info:
  title: twometric
  version: "1"
  description: |
    Fits penalised regressions and solves constrained problems by two-metric projection:

        minimise    Σᵢ wᵢ loss(aᵢ·x + c, bᵢ)  +  γ Σⱼ pⱼ|xⱼ|  +  (ridge/2)‖x‖²
        subject to  lower ≤ x ≤ upper, a sum of x, and other linear constraints

    The loss is a sum, not a mean. The intercept c is never penalised. The methods follow
    Hanju Wu and Yue Xie, "A study on two-metric projection methods".

    Every error is `application/problem+json` (RFC 9457). An unknown route is a 404, and a known route
    with another method a 405 with `Allow`. Under `/v1`, an unknown query parameter is a 400. Answers
    may gain fields, so ignore those you do not know. Any body may be sent with `Content-Encoding` gzip or zstd.
security: [{apiKey: []}, {}]
tags:
  - {name: solve, description: "Solve, predict or read a table while the client waits."}
  - {name: jobs, description: Solve in the background. An accepted job survives a crash.}
  - {name: matrices, description: "Send a matrix once, and name it in any number of problems."}
  - {name: models, description: "Store a model under a name, and predict with it cheaply."}
  - {name: service, description: "Health, metrics and this document."}

paths:
  /v1/solve:
    post:
      operationId: solve
      tags: [solve]
      summary: Solve a problem now
      description: Nothing is stored. The solve shares the CPU budget of the jobs and stops if the client leaves.
      parameters: [{$ref: "#/components/parameters/Format"}, {$ref: "#/components/parameters/At"}, {$ref: "#/components/parameters/ContentEncoding"}]
      requestBody: {$ref: "#/components/requestBodies/Problem"}
      responses:
        "200": {$ref: "#/components/responses/Result"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnknownEncoding"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/columns:
    post:
      operationId: describeColumns
      tags: [solve]
      summary: Say what a fit would make of a table's columns
      description: Nothing is solved or stored. A LIBSVM file gets its rows counted, and no columns.
      parameters: [{$ref: "#/components/parameters/ContentEncoding"}]
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              allOf:
                - {type: object, required: [data], properties: {data: {description: A table in any format., type: string, format: binary}}}
                - {$ref: "#/components/schemas/TableSettings"}
      responses:
        "200":
          description: The table's columns and first rows.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/TableDescription"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnknownEncoding"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/predict:
    post:
      operationId: predict
      tags: [solve]
      summary: Apply a model to new rows
      description: |
        A table's columns are matched by name, and encoded as the fit's were. Nothing is stored.

            curl "localhost:8080/v1/solve?format=model" -F data=@examples/rentals.csv -F target=rent -F missing=mean -o model.json
            curl localhost:8080/v1/predict -F model=@model.json -F data=@examples/new-rentals.csv
      parameters:
        - {name: format, in: query, description: It wins over `Accept`., schema: {type: string, enum: [json, csv]}}
        - {$ref: "#/components/parameters/ContentEncoding"}
      requestBody:
        required: true
        description: A form has a part for each field, in any order, with a file in any format for an array or a table.
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PredictionRequest"}
          multipart/form-data:
            schema:
              type: object
              required: [model]
              properties:
                model: {description: 'The file of a model, `{"job": ID}` or `{"name": NAME}`.', type: string, format: binary}
                data: {description: A table or a LIBSVM file., type: string, format: binary}
                A: {$ref: "#/components/schemas/File"}
              additionalProperties: true
      responses:
        "200":
          description: A prediction for each row.
          headers:
            Twometric-Warnings: {description: The number of the prediction's `warnings`., required: true, schema: {type: integer, minimum: 0}}
            Twometric-Model-Version: {description: The prediction's `model_version`., schema: {type: integer, minimum: 1}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Prediction"}
            text/csv:
              schema:
                description: |
                  The columns `row`, `prediction` and, for each class, `probability_CLASS`. After them comes the table's
                  identifier, if it has one, and `warning`, which is empty for an ordinary row.
                type: string
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnknownEncoding"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/jobs:
    post:
      operationId: submitJob
      tags: [jobs]
      summary: Submit a job
      description: |
        A full queue is refused before the body is read. Then the problem is checked, and the answer comes once
        the job is on disk. A repeat under an `Idempotency-Key` keeps the first name, priority and callback.
      parameters:
        - {name: name, in: query, description: "Free text of at most 256 bytes, returned as the job's `name`.", schema: {type: string, maxLength: 256}}
        - {name: priority, in: query, description: "Its place among the waiting jobs of the same key; `normal` if left out.", schema: {$ref: "#/components/schemas/Priority"}}
        - name: callback
          in: query
          description: |
            A URL to which the job is POSTed when it ends, at least once, signed as Standard Webhooks specifies.
            A 422 unless its host is in the server's `-callback-hosts`.
          schema: {type: string, maxLength: 2048}
        - name: Idempotency-Key
          in: header
          description: |
            Makes a retry safe: the same key with the same problem returns the first job, and with
            another problem a 422. Problems are compared as decoded, so a form's boundary and
            `Content-Encoding` may differ. Double quotes around the key are optional and not part of it.
          schema: {type: string, minLength: 1, maxLength: 255}
          example: order-17
        - {$ref: "#/components/parameters/ContentEncoding"}
      requestBody: {$ref: "#/components/requestBodies/Problem"}
      responses:
        "202":
          description: The job is stored.
          headers:
            Location: {description: The job's path., required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnknownEncoding"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}
    get:
      operationId: listJobs
      tags: [jobs]
      summary: List jobs, newest first
      parameters:
        - {name: state, in: query, description: Only jobs in this state., schema: {$ref: "#/components/schemas/JobState"}}
        - {name: limit, in: query, description: The most jobs on a page., schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
        - {name: cursor, in: query, description: The `next` of the page before., schema: {type: string}}
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JobPage"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/jobs/{id}:
    parameters: [{$ref: "#/components/parameters/JobID"}]
    get:
      operationId: getJob
      tags: [jobs]
      summary: Read a job, or wait for its end
      parameters:
        - name: wait
          in: query
          description: |
            Holds the answer until the job ends, for at most this many seconds (300 if more are asked).
            The job is returned either way, so read its `state`.
          schema: {type: number, format: double, minimum: 0}
          example: 30
        - name: Prefer
          in: header
          description: "`wait=SECONDS` (RFC 7240) does the same. The query parameter wins."
          schema: {type: string}
          example: wait=30
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: deleteJob
      tags: [jobs]
      summary: Delete a job
      description: Stops the job if need be, and removes it with its problem and result.
      responses:
        "204": {description: The job is gone.}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/jobs/{id}/result:
    parameters: [{$ref: "#/components/parameters/JobID"}]
    get:
      operationId: getResult
      tags: [jobs]
      summary: Read a job's result
      parameters: [{$ref: "#/components/parameters/Format"}, {$ref: "#/components/parameters/At"}]
      responses:
        "200": {$ref: "#/components/responses/Result"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/jobs/{id}/plots/{name}:
    parameters: [{$ref: "#/components/parameters/JobID"}]
    get:
      operationId: getPlot
      tags: [jobs]
      summary: Plot a job's result
      description: |
        - `convergence`: optimality, step and backtracks by iteration, which needs `options.trace`. For a
          path, batch or cross-validation: optimality, iterations and backtracks by solution.
        - `coefficients`: x with its names and bounds, for the solution that `at` chooses. By default that is the
          chosen fit of `cv`, or the last that was solved.
        - `path`: the coefficients against γ.
        - `cv`: the mean held-out `measure` against γ, with `gamma_min` and `gamma_1se`.

        A plot that leaves out part of a large result says so.
      parameters:
        - {name: name, in: path, required: true, description: Which plot., schema: {type: string, enum: [coefficients, convergence, cv, path]}}
        - {name: width, in: query, description: In pixels., schema: {type: integer, minimum: 300, maximum: 2000, default: 700}}
        - {$ref: "#/components/parameters/At"}
      responses:
        "200":
          description: The plot.
          content:
            image/svg+xml:
              schema: {type: string}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/jobs/{id}/cancel:
    parameters: [{$ref: "#/components/parameters/JobID"}]
    post:
      operationId: cancelJob
      tags: [jobs]
      summary: Cancel a job
      description: |
        A running job keeps its best point as its result. It may still be `running` in this answer;
        wait on it to see it end. A job that has ended is returned unchanged.
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/jobs/{id}/events:
    parameters: [{$ref: "#/components/parameters/JobID"}]
    get:
      operationId: followJob
      tags: [jobs]
      summary: Follow a job
      description: |
        Server-sent events. The `data` of each is a Job. The event is `state` for the first one and for
        each change of state, and `progress` otherwise. The stream closes after the job ends; if it
        closes sooner, as when the server stops, connect again.
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream:
              schema: {type: string}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/matrices:
    post:
      operationId: storeMatrix
      tags: [matrices]
      summary: Store a matrix
      description: |
        A full store is refused before the body is read.
        The answer comes once the matrix is on disk. A problem then gives `{"id": ID}` in place of a matrix.
        A table's column names become the `feature_names` of those problems' results.

            curl localhost:8080/v1/matrices --data-binary @examples/A.mtx.gz
      parameters:
        - name: Idempotency-Key
          in: header
          description: |
            Makes a retry safe: while the first matrix is stored, the same key with the same matrix
            returns it, and with another matrix a 422. Double quotes around the key are optional.
          schema: {type: string, minLength: 1, maxLength: 255}
        - {$ref: "#/components/parameters/ContentEncoding"}
        - {name: settings, in: query, description: "For a table, each as a parameter of its own.", style: form, explode: true, schema: {$ref: "#/components/schemas/UploadSettings"}}
      requestBody:
        required: true
        description: One matrix. Its format is told from its content, whatever the `Content-Type`.
        content:
          application/octet-stream:
            schema: {$ref: "#/components/schemas/File"}
          application/json:
            schema:
              oneOf:
                - {$ref: "#/components/schemas/DenseMatrix"}
                - {$ref: "#/components/schemas/CompressedMatrix"}
                - {$ref: "#/components/schemas/CoordinateMatrix"}
          multipart/form-data:
            schema:
              description: One file under any name, and any of the settings that the query may have.
              allOf:
                - {type: object, minProperties: 1, properties: {A: {$ref: "#/components/schemas/File"}}}
                - {$ref: "#/components/schemas/UploadSettings"}
      responses:
        "201":
          description: The matrix is stored.
          headers:
            Location: {description: The matrix's path., required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/StoredMatrix"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnknownEncoding"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}
    get:
      operationId: listMatrices
      tags: [matrices]
      summary: List stored matrices, newest first
      description: Being listed does not put off a matrix's expiry.
      parameters:
        - {name: limit, in: query, description: The most matrices on a page., schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
        - {name: cursor, in: query, description: The `next` of the page before., schema: {type: string}}
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [matrices, next]
                properties:
                  matrices: {type: array, items: {$ref: "#/components/schemas/StoredMatrix"}}
                  next: {description: "The `cursor` of the next page, or `null` on the last.", type: string, nullable: true}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/matrices/{id}:
    parameters:
      - {name: id, in: path, required: true, description: The matrix's id., schema: {type: string, format: uuid}}
    get:
      operationId: getMatrix
      tags: [matrices]
      summary: Describe a stored matrix
      responses:
        "200":
          description: Its description, without its values.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/StoredMatrix"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: deleteMatrix
      tags: [matrices]
      summary: Delete a stored matrix
      description: Jobs already accepted still run. Its space is freed when the last of them has ended.
      responses:
        "204": {description: No new problem can use the matrix.}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/models:
    get:
      operationId: listModels
      tags: [models]
      summary: List the newest version of each name, in order of name
      parameters:
        - {name: limit, in: query, description: The most models on a page., schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
        - {name: cursor, in: query, description: The `next` of the page before., schema: {type: string}}
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [models, next]
                properties:
                  models: {type: array, items: {$ref: "#/components/schemas/StoredModel"}}
                  next: {description: "The `cursor` of the next page, or `null` on the last.", type: string, nullable: true}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/models/{name}:
    parameters:
      - {name: name, in: path, required: true, description: The model's name. Letter case counts., schema: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$"}}
    put:
      operationId: putModel
      tags: [models]
      summary: Store a model as the next version of a name
      description: It never expires. Each call stores a version, even of the same model.
      parameters: [{$ref: "#/components/parameters/ContentEncoding"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ModelOrReference"}
          multipart/form-data:
            schema:
              type: object
              required: [model]
              properties:
                model: {description: The same JSON., type: string, format: binary}
      responses:
        "201":
          description: The version is stored.
          headers:
            Location: {description: The version's path., required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/StoredModel"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnknownEncoding"}
        "422": {$ref: "#/components/responses/Invalid"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}
    get:
      operationId: getModel
      tags: [models]
      summary: Read a stored model's file
      parameters:
        - {name: version, in: query, description: By default it is the newest., schema: {type: integer, minimum: 1}}
      responses:
        "200":
          description: The file.
          headers:
            Twometric-Model-Version: {description: Its version., required: true, schema: {type: integer, minimum: 1}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Model"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: deleteModel
      tags: [models]
      summary: Delete every version of a name
      responses:
        "204": {description: The name is free. Its next version is 1 again.}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /v1/callback-secrets:
    get:
      operationId: getCallbackSecrets
      tags: [jobs]
      summary: Read the secrets that sign this key's callbacks
      description: Each name of a key has its own. A server without keys or without callbacks answers 404.
      responses:
        "200":
          description: One secret for each of the server's. Every one of them signs each call.
          content:
            application/json:
              schema: {type: object, required: [secrets], properties: {secrets: {type: array, items: {type: string}}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/Busy"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/Error"}

  /healthz:
    get:
      security: []
      operationId: health
      tags: [service]
      summary: Whether the process answers
      responses:
        "200": {$ref: "#/components/responses/OK"}

  /readyz:
    get:
      security: []
      operationId: readiness
      tags: [service]
      summary: Whether the service can take jobs
      responses:
        "200": {$ref: "#/components/responses/OK"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /metrics:
    get:
      security: []
      operationId: metrics
      tags: [service]
      summary: Prometheus metrics
      responses:
        "200":
          description: The text exposition format.
          content:
            text/plain:
              schema: {type: string}

  /openapi.yaml:
    get:
      security: []
      operationId: openapi
      tags: [service]
      summary: This document
      responses:
        "200":
          description: OpenAPI 3.0.
          content:
            application/yaml:
              schema: {type: object}

components:
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
      description: Required if the server has `-api-keys-file`. Jobs, matrices, models and idempotency keys belong to the key's name.
  parameters:
    JobID:
      {name: id, in: path, required: true, description: The job's id., schema: {type: string, format: uuid}}
    Format:
      name: format
      in: query
      description: The format of the result. It wins over `Accept`; with neither, the result is JSON.
      schema: {type: string, enum: [json, csv, npy, model]}
    At:
      name: at
      in: query
      description: "One solution, for `format=csv`, `npy` or `model` and for the plot `coefficients`: its index from 0, or `min` or `1se` after `cv`."
      schema: {type: string}
    ContentEncoding:
      name: Content-Encoding
      in: header
      description: How the body is compressed.
      schema: {type: string, enum: [gzip, zstd, identity]}

  requestBodies:
    Problem:
      required: true
      description: A body that is not multipart is read as JSON, whatever its `Content-Type`.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Problem"}
          examples:
            nnls:
              summary: Non-negative least squares
              value: {A: [[1, 0], [0, 1], [1, 1]], b: [2, -1, 1], lower: 0}
            quadratic:
              summary: A quadratic under linear constraints
              value:
                quadratic: {Q: [[2, 1], [1, 2]], c: [-3, 0]}
                constraints: {A: [[1, 1], [1, -1]], lower: [1, null], upper: [1, 0.5]}
            lasso:
              summary: A sparse lasso with an intercept
              value:
                A: {format: csr, shape: [4, 3], data: [1, 2, -1, 3, 1], indices: [0, 2, 1, 0, 2], indptr: [0, 2, 3, 4, 5]}
                b: [3, -1, 6, 1]
                gamma_ratio: 0.1
                intercept: true
            logistic:
              summary: Logistic regression in a box, with a trace
              value:
                A: [[1, 2], [2, -1], [-1, 1], [-2, -2], [0.5, 0.5]]
                b: [1, 1, 0, 0, 0]
                loss: logistic
                gamma: 0.1
                lower: [0, null]
                upper: 2
                options: {trace: true}
        multipart/form-data:
          schema: {$ref: "#/components/schemas/ProblemForm"}
          encoding:
            problem: {contentType: application/json}

  responses:
    Result:
      description: The result. Its `status` says whether the solve converged.
      headers:
        Twometric-Status: {description: The result's `status`., required: true, schema: {$ref: "#/components/schemas/Status"}}
        Twometric-Warnings: {description: "The number of the result's `warnings`, or with `format=model` of the model's.", required: true, schema: {type: integer, minimum: 0}}
      content:
        application/json:
          schema:
            oneOf: [{$ref: "#/components/schemas/Result"}, {$ref: "#/components/schemas/Model"}]
        text/csv:
          schema:
            description: |
              The columns `solution,gamma,status,index,feature,value`. Each solution has a row for its intercept,
              with no `index`, and then one for each entry of x, or each non-zero under `sparse_x`. A feature name
              that a spreadsheet would take for a formula gains a leading `'`. With `cv`, only the chosen fit.
              A batch whose columns have names, or `by`, adds a last column, `name`. With `multinomial` each class has
              such rows, and the last column is `class`.
            type: string
        application/x-npy:
          schema:
            description: |
              A NumPy array of float64: x, or one row a solution for a path or batch. If the problem has an
              intercept, it follows each x as the last entry. With `cv`, only the chosen fit. `multinomial` adds an
              axis of classes before the last.
            type: string
            format: binary
    Job:
      description: The job.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Job"}
    OK:
      description: It does.
      content:
        application/json:
          schema:
            type: object
            required: [status]
            properties:
              status: {type: string, enum: [ok]}
    Unreadable:
      description: The body, a header or a query parameter cannot be read.
      content: &error
        application/problem+json:
          schema: {$ref: "#/components/schemas/Error"}
    NotFound: {description: "There is no such job, stored matrix or plot name.", content: *error}
    NotAcceptable: {description: "`Accept` allows none of the formats.", content: *error}
    UnknownEncoding: {description: "`Content-Encoding` is not gzip or zstd.", content: *error}
    Conflict: {description: "The job, or the one that `x0` or `model` names, has no result; or the result has no such plot.", content: *error}
    TooLarge: {description: "The request, or the result that it asks for, is over a limit.", content: *error}
    Invalid: {description: "The body is readable but not a valid problem, or has an unknown field.", content: *error}
    Unauthorized:
      description: The API key is missing or unknown.
      headers:
        WWW-Authenticate: {description: The Bearer challenge., required: true, schema: {type: string}}
      content: *error
    Forbidden: {description: "The server has no keys, and the request is from another origin's page or for an unknown host name.", content: *error}
    Busy:
      description: A limit on rate, open waits, memory, the queue or storage is reached. `detail` names it.
      headers:
        Retry-After: {description: Seconds to wait before trying again., required: true, schema: {type: integer}}
      content: *error
    Unavailable:
      description: Storage is unavailable, or the server is stopping.
      headers:
        Retry-After: {description: Seconds to wait before trying again., schema: {type: integer}}
      content: *error
    Error: {description: Any other error., content: *error}

  schemas:
    ProblemForm:
      type: object
      description: |
        The part `problem` holds JSON. A part named after a field of Problem supplies that field, in any
        order: a file for an array, plain text for a scalar. A vector's file may hold a row or a column.
        A member of an object goes by its path, such as `cv.folds`, and an option also by its own name.

            curl localhost:8080/v1/solve -F A=@examples/A.mtx.gz -F b=@examples/b.npy -F lower=0
            curl localhost:8080/v1/solve -F data=@examples/houses.csv -F target=price -F gamma_ratio=0.05
      properties:
        problem: {$ref: "#/components/schemas/Problem"}
        A: {$ref: "#/components/schemas/File"}
        b: {$ref: "#/components/schemas/File"}
        data: {description: "A table or a LIBSVM file that holds both A and b, instead of those parts.", type: string, format: binary}
      additionalProperties: true

    File:
      description: |
        NumPy `.npy`, SciPy `.npz`, Matrix Market, LIBSVM, a table or JSON, told from the content and perhaps
        compressed with gzip or zstd. A table may be delimited text, `.xlsx`, Parquet, zipped, JSON records or JSON lines.
        docs/formats.md has the details.
      type: string
      format: binary

    ByName:
      description: Numbers by feature name. A feature that is not named keeps the default. In a form, a labelled file does the same.
      type: object
      additionalProperties: {type: number, format: double, nullable: true}

    Matrix:
      description: The sparse forms use SciPy's names, count from 0, may be unsorted, and sum duplicates.
      oneOf:
        - {$ref: "#/components/schemas/DenseMatrix"}
        - {$ref: "#/components/schemas/CompressedMatrix"}
        - {$ref: "#/components/schemas/CoordinateMatrix"}
        - {$ref: "#/components/schemas/MatrixReference"}

    MatrixReference:
      description: A matrix stored by `POST /v1/matrices`.
      type: object
      additionalProperties: false
      required: [id]
      properties:
        id: {type: string, format: uuid}

    StoredMatrix:
      type: object
      required: [id, created_at, bytes, shape, sparse, entries, named_columns]
      properties:
        id: {type: string, format: uuid}
        created_at: {type: string, format: date-time}
        bytes: {description: "Its size in storage, and about its size in memory.", type: integer, format: int64, minimum: 0}
        shape: {$ref: "#/components/schemas/Shape"}
        sparse: {type: boolean}
        entries: {description: "The values stored: all of a dense matrix, and those listed for a sparse one.", type: integer, format: int64, minimum: 0}
        named_columns: {description: Whether a table's header named its columns., type: boolean}
        notes: {description: How the file was read., type: array, items: {type: string}}

    DenseMatrix:
      description: A list of rows of equal length.
      type: array
      minItems: 1
      items: {type: array, minItems: 1, items: {type: number, format: double}}
      example: [[1, 2], [3, 4]]

    CompressedMatrix:
      description: Compressed sparse rows or columns.
      type: object
      additionalProperties: false
      required: [format, shape, data, indices, indptr]
      properties:
        format: {type: string, enum: [csr, csc]}
        shape: {$ref: "#/components/schemas/Shape"}
        data: {description: The stored values., type: array, items: {type: number, format: double}}
        indices: {description: The column (`csr`) or row (`csc`) of each value., type: array, items: {type: integer, minimum: 0}}
        indptr: {description: "Where each row (`csr`) or column (`csc`) starts in `data`, then the length of `data`.", type: array, items: {type: integer, minimum: 0}}
      example: {format: csr, shape: [2, 3], data: [1, 2, 3], indices: [0, 2, 1], indptr: [0, 2, 3]}

    CoordinateMatrix:
      description: Values with their rows and columns.
      type: object
      additionalProperties: false
      required: [format, shape, data, row, col]
      properties:
        format: {type: string, enum: [coo]}
        shape: {$ref: "#/components/schemas/Shape"}
        data: {description: The stored values., type: array, items: {type: number, format: double}}
        row: {description: The row of each value., type: array, items: {type: integer, minimum: 0}}
        col: {description: The column of each value., type: array, items: {type: integer, minimum: 0}}
      example: {format: coo, shape: [2, 3], data: [1, 2, 3], row: [0, 0, 1], col: [0, 2, 1]}

    Shape:
      description: Rows, then columns.
      type: array
      minItems: 2
      maxItems: 2
      items: {type: integer, minimum: 1}

    Model:
      type: object
      description: One fit, with all that it takes to predict. Every later release reads it.
      required: [format, version, loss]
      properties:
        format: {type: string, enum: [twometric-model]}
        version: {type: integer, minimum: 1}
        status: {$ref: "#/components/schemas/Status"}
        warnings: {description: Those of the fit., type: array, items: {type: string}}
        loss: {type: string}
        loss_scale: {type: number, format: double}
        loss_power: {type: number, format: double}
        quantile: {type: number, format: double}
        ties: {type: string}
        gamma: {type: number, format: double}
        classes: {description: "The values of b; with `encoding.classes`, the places among those.", type: array, items: {type: number, format: double}}
        needs_offset: {type: boolean}
        needs_exposure: {type: boolean}
        intercept: {description: Absent if none was fitted., type: number, format: double}
        mean_predictor: {description: "For `cox`, the z whose risk is 1; 0 if absent.", type: number, format: double}
        x: {description: Sparse if it is mostly zero., allOf: [{$ref: "#/components/schemas/Point"}]}
        by_class: {$ref: "#/components/schemas/ModelClasses"}
        by:
          description: For a fit with `by`, in place of the four above. A group that has no fit has only its name.
          type: array
          items:
            type: object
            required: [name]
            properties:
              name: {type: string}
              intercept: {type: number, format: double}
              mean_predictor: {type: number, format: double}
              x: {$ref: "#/components/schemas/Point"}
              by_class: {$ref: "#/components/schemas/ModelClasses"}
        feature_names: {type: array, items: {type: string}}
        encoding:
          description: How a table's columns become the features, in order.
          type: object
          required: [columns]
          properties:
            columns: {type: array, items: {$ref: "#/components/schemas/EncodedColumn"}}
            target: {type: string}
            classes: {description: "The target's labels, with any positive one last.", type: array, items: {type: string}}
            sample_weights: {description: A column's name., type: string}
            offset: {description: A column's name., type: string}
            exposure: {description: A column's name., type: string}
            events: {description: A column's name., type: string}
            by:
              description: The column of the groups, and their values in the order of the model's `by`.
              type: object
              required: [name, labels]
              properties: {name: {type: string}, labels: {type: array, items: {type: string}}}
            identifier: {description: The name of the column that tells the rows apart., type: string}
            event_value: {description: The setting of that name., type: string}
            decimal: {description: "The setting of that name, or what the table showed.", type: string, enum: [point, comma]}
            missing_marks: {description: "The texts that meant a gap, if they were given.", type: array, items: {type: string}}
            has_units: {description: Whether a row of units stood under the header., type: boolean}
            unnamed_columns: {description: "The number of the table's columns, if it had no header.", type: integer}

    ModelClasses:
      description: For `multinomial`, in place of `x` and `intercept`.
      type: array
      items: {type: object, required: [class, x], properties: {class: {type: number, format: double}, intercept: {type: number, format: double}, x: {$ref: "#/components/schemas/Point"}}}

    TableDescription:
      type: object
      required: [rows, columns, first_rows]
      properties:
        rows: {type: integer}
        columns:
          type: array
          items:
            type: object
            required: [name, kind, missing]
            properties:
              name: {description: "`column 3` for a third column that has none.", type: string}
              kind: {description: A `mixed` one needs a decision., type: string, enum: [numeric, duration, boolean, categorical, mixed, left_out]}
              levels: {description: How many a categorical one has., type: integer}
              reason: {description: What one that is left out or mixed holds., type: string}
              missing: {description: How many of its cells are missing., type: integer}
        first_rows: {description: "A few rows, as they were read.", type: array, items: {type: array, items: {type: string}}}
        warnings: {type: array, items: {type: string}}
        notes: {type: array, items: {type: string}}

    EncodedColumn:
      type: object
      required: [name, kind]
      properties:
        name: {type: string}
        kind: {description: A `duration` is counted in days., type: string, enum: [numeric, duration, boolean, categorical]}
        levels: {description: Those that have a feature., type: array, items: {type: string}}
        shares: {description: "Each one's share of the training rows' weight, for the effect of an unseen level.", type: array, items: {type: number, format: double}}
        reference: {description: The level that the fit saw but gave no feature., type: string}
        missing_level: {description: The level that a missing cell counts as., type: string}
        fill: {description: The value of a missing cell., type: number, format: double}
        by_group:
          description: For each group of `by` in turn, its own `fill`, or its own `shares` after that of any `reference`.
          type: array
          items: {type: number, format: double}

    JobModel:
      type: object
      description: The model of a job's result.
      required: [job]
      properties:
        job: {type: string, format: uuid}
        at: {$ref: "#/components/schemas/Solution"}

    NamedModel:
      type: object
      description: A model stored by `PUT /v1/models/{name}`.
      required: [name]
      properties:
        name: {type: string}
        version: {description: By default it is the newest., type: integer, minimum: 1, nullable: true}

    StoredModel:
      type: object
      required: [name, version, created_at, bytes, loss, features]
      properties:
        name: {type: string}
        version: {type: integer, minimum: 1}
        created_at: {type: string, format: date-time}
        bytes: {description: The size of its file., type: integer, format: int64, minimum: 0}
        loss: {$ref: "#/components/schemas/Loss"}
        features: {type: integer, minimum: 1}
        groups: {description: "The groups of `by`, if it has any.", type: integer, minimum: 1}

    JobState:
      description: "`succeeded` means that there is a result; the result's `status` says whether it converged."
      type: string
      enum: [queued, running, succeeded, failed, canceled]

    Priority:
      description: It orders one key's waiting jobs. Keys share the workers fairly, whatever their priorities.
      type: string
      enum: [high, normal, low]

    Callback:
      type: object
      description: What has come of the job's callback. The body of the callback itself leaves it out.
      required: [url, state, attempts]
      properties:
        url: {type: string}
        state: {description: "`failed` once all 12 tries have failed, or the receiver has answered 410.", type: string, enum: [pending, delivered, failed]}
        attempts: {type: integer, minimum: 0}
        error: {description: Why the latest try failed., type: string}

    Job:
      type: object
      required: [id, state, created_at, attempts]
      properties:
        id: {type: string, format: uuid}
        state: {$ref: "#/components/schemas/JobState"}
        name: {description: "The `name` that it was submitted with, if any.", type: string}
        priority: {$ref: "#/components/schemas/Priority"}
        created_at: {type: string, format: date-time}
        started_at: {description: When the latest attempt began., type: string, format: date-time}
        finished_at: {type: string, format: date-time}
        attempts: {description: How often a worker has started it. More than 1 follows an interruption., type: integer, minimum: 0}
        cancel_requested: {description: Present and true if a cancel came before the job ended., type: boolean}
        description: {description: "A line for people: the loss, the target, the penalty and the shape.", type: string}
        problem: {$ref: "#/components/schemas/JobProblem"}
        progress: {$ref: "#/components/schemas/Progress"}
        summary: {$ref: "#/components/schemas/Summary"}
        error: {description: Why it failed., type: string}
        callback: {$ref: "#/components/schemas/Callback"}
      example:
        id: 0199c82c-c000-7d3a-9f41-6b2e8a5c1d70
        state: running
        priority: normal
        created_at: "2025-10-09T08:53:20Z"
        started_at: "2025-10-09T08:53:20.002Z"
        attempts: 1
        description: squares, lasso, 5000 × 200
        problem: {rows: 5000, columns: 200, loss: squares, method: auto}
        progress: {iteration: 12, objective: 41.7, optimality: 0.003, gamma: 0.5, done: 0, total: 1}

    JobProblem:
      type: object
      description: The gist of the problem, as submitted.
      required: [rows, columns, loss, method]
      properties:
        rows: {description: Of `A` or `quadratic.Q`., type: integer, minimum: 0}
        columns: {description: The number of variables., type: integer, minimum: 0}
        loss: {description: "The problem's `loss`, or `quadratic`.", oneOf: [{$ref: "#/components/schemas/Loss"}, {type: string, enum: [quadratic]}]}
        method: {$ref: "#/components/schemas/Method"}

    Progress:
      type: object
      description: The latest iterate of the solve.
      required: [iteration, objective, optimality, gamma, done, total]
      properties:
        iteration: {description: Counted over all solutions so far., type: integer, minimum: 0}
        objective: {type: number, format: double, nullable: true}
        optimality: {type: number, format: double, nullable: true}
        gamma: {type: number, format: double, nullable: true}
        done: {description: Solutions finished., type: integer, minimum: 0}
        total: {description: "Solutions to find: 1, but for a path, a batch, a cross-validation or `by`.", type: integer, minimum: 0}

    Summary:
      type: object
      description: The gist of the result, once there is one.
      required: [status, iterations, solve_seconds]
      properties:
        status: {$ref: "#/components/schemas/Status"}
        iterations: {type: integer, minimum: 0}
        solve_seconds: {type: number, format: double, minimum: 0}

    JobPage:
      type: object
      required: [jobs, next]
      properties:
        jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
        next: {description: "The `cursor` of the next page, or `null` on the last.", type: string, nullable: true}

    Error:
      type: object
      required: [title, status, code, detail]
      properties:
        title: {description: The name of the HTTP status., type: string}
        status: {description: The HTTP status., type: integer}
        code: {$ref: "#/components/schemas/ErrorCode"}
        detail: {description: "The field, the index or line, what was found and what was expected.", type: string}
        field: {description: "The path to the field at fault, such as `options.tol`, if one is.", type: string}
      example: {title: Unprocessable Entity, status: 422, code: invalid, detail: "b has 2 entries; expected 3, one for each row of A", field: b}

    ErrorCode:
      description: A word for programs to branch on. docs/api.md says what each means.
      type: string
      enum: [unreadable, unauthorized, forbidden, not_found, method_not_allowed, not_acceptable, body_stalled, not_finished, no_result,
        too_large, unknown_encoding, invalid, unknown_name, missing_column, missing_value, unusable_column, idempotency_key_reused,
        rate_limited, queue_full, storage_full, busy, client_left, internal, unavailable]

    # The shapes that the fields below are declared with.

    Targets: {type: array, items: {type: number, format: double}}
    PerRow: {oneOf: [{type: array, items: {type: number, format: double}}, {description: "With `data`, the name of its column.", type: string}]}
    EventList: {type: array, items: {oneOf: [{type: number, format: double}, {type: boolean}]}}
    Events:
      oneOf:
        - {$ref: "#/components/schemas/EventList"}
        - {description: "With `data`, the name of its column, which may hold Yes and No or the like.", type: string}
    FoldIDs: {oneOf: [{type: array, items: {type: integer}}, {description: "With `data`, the name of its column.", type: string}]}
    PerFeature: {oneOf: [{type: array, items: {type: number, format: double}}, {$ref: "#/components/schemas/ByName"}]}
    OneOrPerFeature: {oneOf: [{type: number, format: double}, {type: array, items: {type: number, format: double}}, {$ref: "#/components/schemas/ByName"}]}
    Bound:
      description: One number for every entry, or n entries. `null` is no bound.
      nullable: true
      oneOf: [{type: number, format: double}, {type: array, items: {type: number, format: double, nullable: true}}, {$ref: "#/components/schemas/ByName"}]
    Limit:
      description: One number for every row of the constraints, or an entry for each. `null` is no limit.
      nullable: true
      oneOf: [{type: number, format: double}, {type: array, items: {type: number, format: double, nullable: true}}]
    Groups:
      oneOf:
        - {description: "A label for each feature, all integers or all texts.", type: array, items: {oneOf: [{type: integer}, {type: string}]}}
        - {description: By feature name. A feature that is not named is a group of one., type: object, additionalProperties: {oneOf: [{type: integer}, {type: string}]}}
        - {description: "Each column of the table is a group, with all its levels.", type: string, enum: [columns]}
    Start:
      oneOf:
        - {type: array, items: {type: number, format: double}}
        - description: The job whose x to start from, which must not be a path or batch of several solutions.
          type: object
          additionalProperties: false
          required: [job]
          properties: {job: {type: string, format: uuid}}
        - {$ref: "#/components/schemas/ByName"}
    Gammas:
      description: One value, or a list of them for a path.
      oneOf: [{type: number, format: double, minimum: 0}, {type: array, minItems: 1, items: {type: number, format: double, minimum: 0}}]
    GammaRatios: {description: Instead of `gamma`., allOf: [{$ref: "#/components/schemas/Gammas"}]}
    LossScale:
      oneOf:
        - {type: number, format: double, minimum: 0, exclusiveMinimum: true}
        - {description: "1.345 for `huber` and 2.385 for `cauchy`, times a robust scale of the residuals.", type: string, enum: [auto]}
    MatrixByFeature:
      description: The header of a file or a stored matrix names features.
      oneOf:
        - {$ref: "#/components/schemas/Matrix"}
        - {description: "Rows by feature name. A feature that a row leaves out has 0.", type: array, minItems: 1, items: {$ref: "#/components/schemas/ByName"}}
    Labels: {oneOf: [{description: Separated by commas., type: string}, {type: array, items: {type: string}}]}
    Marks: {$ref: "#/components/schemas/Labels"}
    ModelOrReference: {oneOf: [{$ref: "#/components/schemas/Model"}, {$ref: "#/components/schemas/JobModel"}, {$ref: "#/components/schemas/NamedModel"}]}
    Solution: {description: "An index from 0, or `min` or `1se` after `cv`.", oneOf: [{type: string}, {type: integer}]}
    Records: {description: "In JSON, a list of records.", type: array, items: {type: object}}
    Point: {oneOf: [{type: array, items: {type: number, format: double}}, {$ref: "#/components/schemas/SparseVector"}]}
    Class: {description: A number or a label., oneOf: [{type: number, format: double}, {type: string}]}
    Classes: {type: array, items: {$ref: "#/components/schemas/Class"}}
    Predictions: {type: array, items: {nullable: true, oneOf: [{type: number, format: double}, {type: string}]}}
    Probabilities: {type: array, items: {type: array, items: {type: number, format: double, nullable: true}}}

    # The schemas below are written by `go generate ./internal/fields`. Edit the Go declarations instead.

    CV:
      description: "CV is a cross-validation. Each fold trains with γ and `ridge` scaled by the training rows' share of the total sample weight."
      type: object
      additionalProperties: false
      properties:
        folds: {type: integer, format: int64, minimum: 2, nullable: true, description: "`folds` is the number of random folds, and is 5 by default. They are stratified by class, by event for `cox`, by zero targets for `poisson` and `tweedie`, and by targets of 0 or 1 for `binomial`."}
        seed: {type: integer, format: int64, nullable: true, description: "`seed` fixes the random folds."}
        fold_ids: {allOf: [{$ref: "#/components/schemas/FoldIDs"}], nullable: true, description: "`fold_ids` in place of `folds` labels each row with its fold."}
        ordered: {type: boolean, nullable: true, description: "`ordered` is for rows in order of time. It cuts them into `folds` + 1 blocks, and predicts each but the first from the rows before it. With `fold_ids`, the blocks are those, in ascending order of label."}
        measure: {allOf: [{$ref: "#/components/schemas/Measure"}], nullable: true, description: "`measure` chooses γ, and is `loss` by default."}

    ClassFit:
      description: "ClassFit is one class's part of a `multinomial` fit. The intercepts sum to 0 over the classes. So do the entries of a feature that has no penalty and no constraint, as nearly as its bounds allow."
      type: object
      required: [class, intercept, x]
      properties:
        class: {allOf: [{$ref: "#/components/schemas/Class"}], description: "`class` is its value of b."}
        intercept: {type: number, format: double}
        x: {$ref: "#/components/schemas/Point"}

    Constraints:
      description: "Constraints are `lower` ≤ A·x ≤ `upper`. Equal limits make an equality."
      type: object
      additionalProperties: false
      required: [A]
      properties:
        A: {allOf: [{$ref: "#/components/schemas/MatrixByFeature"}], description: "`A` has a row for each constraint, and a column for each entry of x."}
        lower: {allOf: [{$ref: "#/components/schemas/Limit"}], nullable: true, description: "`lower` has one lower limit for all rows, or one for each."}
        upper: {allOf: [{$ref: "#/components/schemas/Limit"}], nullable: true, description: "`upper` has the upper limits likewise."}

    CrossValidation:
      description: "CrossValidation is a cross-validation curve. A run that is canceled or out of time has none."
      type: object
      required: [gammas, mean_loss, standard_error, gamma_min, gamma_1se]
      properties:
        gammas: {type: array, items: {type: number, format: double}}
        mean_loss: {type: array, items: {type: number, format: double, nullable: true}, description: "`mean_loss` is the held-out loss per unit of sample weight, for each γ."}
        standard_error: {type: array, items: {type: number, format: double, nullable: true}, description: "`standard_error` is that of `mean_loss` over the folds."}
        measure: {$ref: "#/components/schemas/Measure"}
        scores: {type: array, items: {type: number, format: double}, description: "`scores` is the held-out `measure` for each γ, averaged over the folds by their weight."}
        score_standard_error: {type: array, items: {type: number, format: double}, description: "`score_standard_error` is that of `scores` over the folds."}
        gamma_min: {type: number, format: double, description: "`gamma_min` has the best of `scores`."}
        gamma_1se: {type: number, format: double, description: "`gamma_1se` is the largest γ within one standard error of that."}
        held_out: {allOf: [{$ref: "#/components/schemas/Scores"}], description: "`held_out` are the scores at `gamma_min` of rows that each fold left out."}

    Loss:
      description: |
        Loss is the cost of predicting z for the target b. Below, r = z − b, and s, p and τ are `loss_scale`, `loss_power` and `quantile`. All but `cauchy` are convex.

        - `squares`: r²/2
        - `logistic`: log(1 + exp(−yz)), y = ±1
        - `poisson`: exp(z) − bz
        - `huber`: r²/2 up to s, then s(|r| − s/2)
        - `cauchy`: (s²/2) log(1 + r²/s²)
        - `binomial`: log(1 + exp(z)) − bz, for a proportion b whose trials are its weight
        - `tweedie`: exp((2 − p)z)/(2 − p) + b·exp((1 − p)z)/(p − 1); at p = 2, z + b·exp(−z)
        - `squared_hinge`: max(0, 1 − yz)²/2, y = ±1
        - `quantile`: −τr below 0, and (1 − τ)r above
        - `multinomial`: log Σ exp(zₖ) − z of the row's class, with an x and a c for each class
        - `cox`: the negative log partial likelihood
      type: string
      enum: [squares, logistic, poisson, huber, cauchy, binomial, tweedie, squared_hinge, quantile, multinomial, cox]

    Measure:
      description: |
        Measure is what a cross-validation chooses γ by.

        - `loss`: the least `mean_loss`
        - `auc`: the greatest `auc`, for two classes
        - `accuracy`: the greatest `accuracy`, for a loss with classes
        - `concordance`: the greatest `concordance`, for `cox`
      type: string
      enum: [loss, auc, accuracy, concordance]

    Method:
      description: |
        Method is an algorithm. The three after `auto` are Wu and Xie's, exactly as published, and the last two are their baselines.

        - `auto`: bounds and ℓ1
        - `two-metric`: bounds only
        - `scaled-two-metric`: bounds only
        - `adaptive`: ℓ1 only
        - `fista`: bounds and ℓ1
        - `proximal-gradient`: bounds and ℓ1
      type: string
      enum: [auto, two-metric, scaled-two-metric, adaptive, fista, proximal-gradient]

    Metric:
      description: |
        Metric is the positive definite matrix D that turns a gradient into a step.

        - `newton`: the inverse Hessian, by factorisation
        - `newton-cg`: the inverse Hessian, by conjugate gradients
        - `lbfgs`: a limited-memory estimate from past gradients
        - `diagonal`: the inverse of the Hessian's diagonal
        - `identity`: a plain gradient step
      type: string
      enum: [newton, newton-cg, lbfgs, diagonal, identity]

    Options:
      description: "Options say how to solve. At the defaults, `converged` on a convex problem means an objective within 1e-8 (relative) of the optimum."
      type: object
      additionalProperties: false
      properties:
        method: {allOf: [{$ref: "#/components/schemas/Method"}], nullable: true, description: "`method` is `auto` by default."}
        metric: {allOf: [{$ref: "#/components/schemas/Metric"}], nullable: true, description: "`metric` is the matrix D. By default it is `newton` or `newton-cg`, whichever is estimated to cost less."}
        tol: {type: number, format: double, minimum: 0, exclusiveMinimum: true, nullable: true, description: "`tol` is the `optimality` to reach, and is 1e-9 by default."}
        max_iterations: {type: integer, format: int64, minimum: 1, nullable: true, description: "`max_iterations` bounds each solution's iterations. By default it is 1,000 with `newton` or `newton-cg`, and 100,000 otherwise."}
        time_limit_seconds: {type: number, format: double, minimum: 0, exclusiveMinimum: true, nullable: true, description: "`time_limit_seconds` bounds the whole solve. A server has a default and a maximum: an hour and a day, unless its flags say otherwise."}
        trace: {type: boolean, nullable: true, description: "`trace` asks for each solution's iterates."}
        sparse_x: {type: boolean, nullable: true, description: "`sparse_x` returns each x as its non-zeros alone."}
        solutions: {allOf: [{$ref: "#/components/schemas/SolutionSet"}], nullable: true, description: "`solutions` is `all` by default. `chosen` leaves the path out of a finished cross-validation's result."}
        epsilon: {type: number, format: double, minimum: 0, exclusiveMinimum: true, nullable: true, description: "`epsilon` is ε in `two-metric` and `scaled-two-metric`: how near its bound an active coordinate may be, and the ‖Sg‖ at which they stop. By default it is 1e-6."}
        sigma: {type: number, format: double, minimum: 0, exclusiveMinimum: true, maximum: 1, exclusiveMaximum: true, nullable: true, description: "`sigma` is the Armijo rule's σ: the share of the predicted decrease that a step must achieve. By default it is 1e-4."}
        beta: {type: number, format: double, minimum: 0, exclusiveMinimum: true, maximum: 1, exclusiveMaximum: true, nullable: true, description: "`beta` is β, the factor by which a step backtracks. By default it is 0.5."}
        eta: {type: number, format: double, minimum: 0, exclusiveMinimum: true, maximum: 1, nullable: true, description: "`eta` is η, the factor by which continuation lowers γ; 1 turns continuation off. By default it is 0.5 for `adaptive`, and 1 for `fista` and `proximal-gradient`."}
        gamma0: {type: number, format: double, minimum: 0, exclusiveMinimum: true, nullable: true, description: "`gamma0` is the γ at which continuation starts. By default it is `eta` times the largest gradient at the start, which from 0 is `gamma_max`."}

    Path:
      description: "Path is a geometric grid of γ, down from `gamma_max`."
      type: object
      additionalProperties: false
      properties:
        count: {type: integer, format: int64, minimum: 1, nullable: true, description: "`count` is the number of values, and is 100 by default."}
        min_ratio: {type: number, format: double, minimum: 0, exclusiveMinimum: true, maximum: 1, exclusiveMaximum: true, nullable: true, description: "`min_ratio` is the last value over the first, and is 0.01 by default."}

    Penalty:
      description: |
        Penalty is the shape of the term that γ weighs. Below, W is the sum of the sample weights. `mcp` and `scad` are not convex, so their answer is a stationary point.

        - `l1`: γ|x|
        - `mcp`: its slope falls from γ at 0, to 0 at |x| = aγ/W
        - `scad`: its slope falls from γ at |x| = γ/W, to 0 at aγ/W
      type: string
      enum: [l1, mcp, scad]

    Prediction:
      description: "Prediction is what a model makes of some rows."
      type: object
      required: [predictions]
      properties:
        warnings: {type: array, items: {type: string}, description: "`warnings` are sentences about things that a person should look at."}
        scores: {allOf: [{$ref: "#/components/schemas/Scores"}], description: "`scores` is absent without targets."}
        classes: {allOf: [{$ref: "#/components/schemas/Classes"}], description: "`classes` are the model's."}
        predictions: {allOf: [{$ref: "#/components/schemas/Predictions"}], description: "`predictions` has one for each row, on the target's scale: the mean, the fitted quantile, the likeliest of `classes`, or for `cox` the risk relative to the mean of the training rows. A mean that overflows is no finite number, and neither is that of a row whose group has no fit."}
        probabilities: {allOf: [{$ref: "#/components/schemas/Probabilities"}], description: "`probabilities` has, for each row, one for each of `classes`."}
        model_version: {type: integer, format: int64, minimum: 1, description: "`model_version` is the one that predicted, if the model was given by name."}
        notes: {type: array, items: {type: string}, description: "`notes` say how the request's files were read."}

    PredictionRequest:
      description: "PredictionRequest holds a model, and the rows to predict as A or as `data`. An array wins over the table's column for the same."
      type: object
      additionalProperties: false
      required: [model]
      properties:
        model: {$ref: "#/components/schemas/ModelOrReference"}
        at: {allOf: [{$ref: "#/components/schemas/Solution"}], nullable: true, description: "`at` chooses among a job's solutions, as the query parameter does."}
        data: {allOf: [{$ref: "#/components/schemas/Records"}], nullable: true, description: "`data` is a table or a LIBSVM file. A table's columns are matched by name, and read as the fit's were."}
        A: {allOf: [{$ref: "#/components/schemas/Matrix"}], nullable: true, description: "`A` has a column for each of the model's features."}
        b: {type: array, items: {type: number, format: double, nullable: true}, nullable: true, description: "`b` has any targets to score against, with `null` where one is unknown. For a loss with classes, any other value that is none of them counts as predicted wrongly."}
        sample_weights: {type: array, items: {type: number, format: double}, nullable: true, description: "`sample_weights` weigh the scores, and are all 1 by default."}
        offset: {type: array, items: {type: number, format: double}, nullable: true, description: "`offset` is needed if the fit had one."}
        exposure: {type: array, items: {type: number, format: double}, nullable: true, description: "`exposure` is needed if the fit had one."}
        events: {allOf: [{$ref: "#/components/schemas/EventList"}], nullable: true, description: "`events` is for `cox`, whose scores need it beside b."}
        event_value: {type: string, nullable: true, description: "`event_value` is the value of the events that means an event, if that is not 1 or Yes. Every other value is a censored row."}
        header: {type: boolean, nullable: true, description: "`header` says whether the first row holds names."}
        totals: {type: string, enum: [drop, keep], nullable: true, description: "`totals` says whether rows that look like totals of others are left out or used."}
        missing_marks: {allOf: [{$ref: "#/components/schemas/Marks"}], nullable: true, description: "`missing_marks` are the texts that mean a gap, in place of the usual ones such as NA. With an empty list, only an empty cell is a gap."}
        decimal: {type: string, enum: [point, comma], nullable: true, description: "`decimal` is the decimal mark, to settle a number such as 1,234."}
        sheet: {type: string, nullable: true, description: "`sheet` is a workbook's, by name or number. By default it is the first with a table of numbers."}
        range: {type: string, nullable: true, description: "`range` has the cells of a sheet's table with its header, such as A2:C26."}
        hidden: {type: string, enum: [drop, keep], nullable: true, description: "`hidden` says whether a sheet's filtered or hidden rows and its hidden columns are left out or used."}

    Problem:
      description: "Problem is what to minimise. Give A with b or `b_batch`, or give `quadratic`. Or give a table as `data`, to which the fields from `target` to `hidden` apply."
      type: object
      additionalProperties: false
      properties:
        A: {allOf: [{$ref: "#/components/schemas/Matrix"}], nullable: true, description: "`A` is the m × n matrix whose rows are the samples aᵢ."}
        b: {allOf: [{$ref: "#/components/schemas/Targets"}], nullable: true, description: "`b` holds m targets. For `logistic` and `squared_hinge` they take two values, and the larger is the positive class. For `multinomial` they are labels, and for `cox` times."}
        b_batch: {allOf: [{$ref: "#/components/schemas/Matrix"}], nullable: true, description: "`b_batch` is an m × k matrix in place of b, for k separate problems. It takes no path, and is not for `multinomial` or `cox`."}
        quadratic: {allOf: [{$ref: "#/components/schemas/Quadratic"}], nullable: true, description: "`quadratic` is a smooth part in place of A and b."}
        loss: {allOf: [{$ref: "#/components/schemas/Loss"}], nullable: true, description: "`loss` is `squares` by default."}
        loss_scale: {allOf: [{$ref: "#/components/schemas/LossScale"}], nullable: true, description: "`loss_scale` is s in `huber` and `cauchy`. `by` default it is 1, but the server estimates it for a table."}
        loss_power: {type: number, format: double, minimum: 1, exclusiveMinimum: true, maximum: 2, nullable: true, description: "`loss_power` is p in `tweedie`, above 1 and at most 2. `by` default it is 1.5, and 2 is gamma regression."}
        quantile: {type: number, format: double, minimum: 0, exclusiveMinimum: true, maximum: 1, exclusiveMaximum: true, nullable: true, description: "`quantile` is τ in the `quantile` loss, between 0 and 1. `by` default it is 0.5, for the median."}
        events: {allOf: [{$ref: "#/components/schemas/Events"}], nullable: true, description: "`events` is for `cox`: 1 where b is the time of an event, and 0 where the row was censored then."}
        ties: {allOf: [{$ref: "#/components/schemas/Ties"}], nullable: true, description: "`ties` is for `cox`, and is `efron` by default."}
        sample_weights: {allOf: [{$ref: "#/components/schemas/PerRow"}], nullable: true, description: "`sample_weights` is w, used as given, and all 1 by default. A row with a weight of 0 is ignored."}
        offset: {allOf: [{$ref: "#/components/schemas/PerRow"}], nullable: true, description: "`offset` is added to each row's linear predictor."}
        exposure: {allOf: [{$ref: "#/components/schemas/PerRow"}], nullable: true, description: "`exposure` is how long each row was observed, such as policy years. For `poisson` and `cox` its logarithm adds to `offset`. For `tweedie` the fit is that of b divided by it, with the exposure as a weight. A row with an exposure of 0 must have a target of 0, and counts for nothing."}
        intercept: {type: boolean, nullable: true, description: "`intercept` adds c, which is never penalised. It is not for `cox`. The server adds it by default for a table without `sum`."}
        intercept_lower: {type: number, format: double, nullable: true, description: "`intercept_lower` is a lower bound on c."}
        intercept_upper: {type: number, format: double, nullable: true, description: "`intercept_upper` is an upper bound on c."}
        gamma: {allOf: [{$ref: "#/components/schemas/Gammas"}], nullable: true, description: "`gamma` is γ, and is 0 by default."}
        gamma_ratio: {allOf: [{$ref: "#/components/schemas/GammaRatios"}], nullable: true, description: "`gamma_ratio` gives γ as a share of `gamma_max`."}
        path: {allOf: [{$ref: "#/components/schemas/Path"}], nullable: true, description: "`path` in place of `gamma` asks for a grid of solutions."}
        cv: {allOf: [{$ref: "#/components/schemas/CV"}], nullable: true, description: "`cv` chooses by cross-validation among a list of γ or a `path`. With neither, its grid goes on until the best γ is inside it, or the penalty no longer changes the fit."}
        penalty_weights: {allOf: [{$ref: "#/components/schemas/PerFeature"}], nullable: true, description: "`penalty_weights` is p, used as given, and all 1 by default. It weighs both terms of `l1_ratio`, so only `ridge` penalises an entry whose weight is 0."}
        penalty_center: {allOf: [{$ref: "#/components/schemas/PerFeature"}], nullable: true, description: "`penalty_center` is x̄, and is 0 by default. The term that γ weighs is taken of x − x̄, as for the turnover from today's holdings. An entry that does not move equals x̄ⱼ exactly."}
        penalty_matrix: {allOf: [{$ref: "#/components/schemas/MatrixByFeature"}], nullable: true, description: "`penalty_matrix` is D, with a column for each entry of x. The ℓ1 term is then γ‖Dx‖₁, as for total variation, the fused lasso and trend filtering. It applies to x in the caller's units, and takes no `groups` or `penalty_weights`."}
        l1_ratio: {type: number, format: double, minimum: 0, maximum: 1, nullable: true, description: "`l1_ratio` is ρ, from 0 to 1. The penalty is then ρ times the usual one plus γ(1 − ρ) Σ qⱼxⱼ²/2, beside any `ridge`. Like `groups` and `penalty`, the server refuses it without a γ, a `path` or `cv`."}
        l2_weights: {allOf: [{$ref: "#/components/schemas/OneOrPerFeature"}], nullable: true, description: "`l2_weights` is q, with one entry for all of x, or n. `by` default it is `penalty_weights`. Where they go by name, a feature that is not named has 1."}
        groups: {allOf: [{$ref: "#/components/schemas/Groups"}], nullable: true, description: "`groups` labels each entry of x with its group g. The ℓ1 term is then γ Σ √(size of g)·‖p∘x‖₂, each norm over a group and, for `multinomial`, all classes."}
        penalty: {allOf: [{$ref: "#/components/schemas/Penalty"}], nullable: true, description: "`penalty` is `l1` by default."}
        penalty_shape: {type: number, format: double, minimum: 0, exclusiveMinimum: true, nullable: true, description: "`penalty_shape` is a in `mcp` and `scad`. `by` default it is 3 and 3.7."}
        ridge: {type: number, format: double, minimum: 0, nullable: true, description: "`ridge` weighs ‖x‖²/2."}
        standardize: {type: boolean, nullable: true, description: "`standardize` penalises as if every column had a weighted population standard deviation of 1. x and its bounds stay in the caller's units. The server does so by default for a table."}
        lower: {allOf: [{$ref: "#/components/schemas/Bound"}], nullable: true, description: "`lower` has one lower bound for all of x, or n. The box need not contain 0."}
        upper: {allOf: [{$ref: "#/components/schemas/Bound"}], nullable: true, description: "`upper` has the upper bounds likewise. They may equal the lower ones."}
        sum: {type: number, format: double, nullable: true, description: "`sum` is what the entries of x must sum to."}
        constraints: {allOf: [{$ref: "#/components/schemas/Constraints"}], nullable: true, description: "`constraints` are linear ones on x. For `multinomial` they and `sum` hold for each class."}
        x0: {allOf: [{$ref: "#/components/schemas/Start"}], nullable: true, description: "`x0` is the start, clipped to the bounds, and is 0 or `penalty_center` by default. For `multinomial` it holds the x of each class, one after another."}
        data: {allOf: [{$ref: "#/components/schemas/Records"}], nullable: true, description: "`data` is a table or a LIBSVM file, in place of A and b. In JSON it is a list of records."}
        target: {type: string, nullable: true, description: "`target` is the table's column that is b, by name or number."}
        by: {type: string, nullable: true, description: "`by` is a column whose values each get a fit of their own, as one of the solutions under that name."}
        ignore: {allOf: [{$ref: "#/components/schemas/Labels"}], nullable: true, description: "`ignore` lists the columns to leave out."}
        features: {allOf: [{$ref: "#/components/schemas/Labels"}], nullable: true, description: "`features`, if given, lists the only columns to use."}
        categorical: {allOf: [{$ref: "#/components/schemas/Labels"}], nullable: true, description: "`categorical` lists the columns whose cells are levels even if they are numbers."}
        missing: {type: string, enum: [refuse, drop, mean], nullable: true, description: "`missing` says what a missing cell does: refuse the table, which is the default, drop its row, or take the column's mean or a level of its own."}
        positive_class: {type: string, nullable: true, description: "`positive_class` is the label of the target's positive class. `by` default it is the later one."}
        event_value: {type: string, nullable: true, description: "`event_value` is the value of the events that means an event, if that is not 1 or Yes. Every other value is a censored row."}
        header: {type: boolean, nullable: true, description: "`header` says whether the first row holds names."}
        totals: {type: string, enum: [drop, keep], nullable: true, description: "`totals` says whether rows that look like totals of others are left out or used."}
        letter_case: {type: string, enum: [ignore, keep], nullable: true, description: "`letter_case` says whether levels that differ only in letter case are one level, or stay apart."}
        missing_marks: {allOf: [{$ref: "#/components/schemas/Marks"}], nullable: true, description: "`missing_marks` are the texts that mean a gap, in place of the usual ones such as NA. With an empty list, only an empty cell is a gap."}
        decimal: {type: string, enum: [point, comma], nullable: true, description: "`decimal` is the decimal mark, to settle a number such as 1,234."}
        sheet: {type: string, nullable: true, description: "`sheet` is a workbook's, by name or number. `by` default it is the first with a table of numbers."}
        range: {type: string, nullable: true, description: "`range` has the cells of a sheet's table with its header, such as A2:C26."}
        hidden: {type: string, enum: [drop, keep], nullable: true, description: "`hidden` says whether a sheet's filtered or hidden rows and its hidden columns are left out or used."}
        options: {allOf: [{$ref: "#/components/schemas/Options"}], nullable: true}

    Quadratic:
      description: "Quadratic is xᵀQx/2 + cᵀx."
      type: object
      additionalProperties: false
      required: [Q]
      properties:
        Q: {allOf: [{$ref: "#/components/schemas/Matrix"}], description: "`Q` may be indefinite, and only its symmetric part (Q + Qᵀ)/2 counts."}
        factors: {allOf: [{$ref: "#/components/schemas/Matrix"}], nullable: true, description: "`factors` is an n × k matrix F, as in a factor model of risk. The Hessian is then Q + FFᵀ, which is never formed whole."}
        c: {allOf: [{$ref: "#/components/schemas/PerFeature"}], nullable: true, description: "`c` has n entries, which are 0 by default."}
        c_batch: {allOf: [{$ref: "#/components/schemas/Matrix"}], nullable: true, description: "`c_batch` is an n × k matrix in place of C, for k separate problems, such as the points of a frontier. It takes no path."}
        symmetrize: {allOf: [{$ref: "#/components/schemas/Symmetrize"}], nullable: true, description: "`symmetrize` says how to read a Q that holds only one triangle, which is refused without it."}

    Result:
      description: "Result is a point within the bounds, and the evidence for it. For a path, a batch or groups of rows the points are in `solutions`, and the top level has no x. It has the worst `status`, `optimality` and `constraint_violation`, and the sums of `objective`, `duality_gap` and the counts. After cross-validation the top level is the fit to all rows at `gamma_min`, with its own `status` and the total counts. One that was cut short has chosen nothing: it has no `cv`, and the path's last point."
      type: object
      required: [status, message, objective, optimality, tol, duality_gap, gamma, gamma_max, method, iterations, backtracks, solve_seconds]
      properties:
        name: {type: string, description: "`name` is that of a group of rows, or of a batch's column if the columns have names."}
        status: {$ref: "#/components/schemas/Status"}
        message: {type: string, description: "`message` says in a sentence why the solve stopped."}
        warnings: {type: array, items: {type: string}, description: "`warnings` are sentences about things that a person should look at. The top level of a path or a batch gathers those of its solutions."}
        settings: {allOf: [{$ref: "#/components/schemas/Settings"}], description: "`settings` are at the top level, and under an automatic loss scale in each solution too. A result that an earlier release stored has none."}
        scores: {allOf: [{$ref: "#/components/schemas/Scores"}], description: "`scores` are those of x on the problem's own rows. They are absent without A, and for a solution of a path or a batch that was cut short."}
        classes: {allOf: [{$ref: "#/components/schemas/Classes"}], description: "`classes` are the values of b, with any positive one last, for a loss with classes. They are at the top level, but for a batch in each solution."}
        objective: {type: number, format: double, description: "`objective` is recomputed from x and the data as given."}
        optimality: {type: number, format: double, description: "`optimality` is the largest entry of the least subgradient, relative to the size of the terms that make it up. It does not depend on units, and is at most 1. A solution that was stopped before its first step has 1, no iterations and no model."}
        tol: {type: number, format: double, description: "`tol` is the threshold that `optimality` was compared with."}
        duality_gap: {type: number, format: double, nullable: true, description: "`duality_gap` is at least `objective` minus the optimum. It is `null` where no bound is known."}
        constraint_violation: {type: number, format: double, minimum: 0, description: "`constraint_violation` is the worst excess over a row, relative to the size of its terms. It is absent without constraints, and at most 1e-9 with the status `converged`."}
        gamma: {type: number, format: double, description: "`gamma` is the γ used. It is 0 at the top of a path, and of a batch whose γ is a ratio."}
        gamma_max: {type: number, format: double, nullable: true, description: "`gamma_max` is the least γ that holds every penalised entry at the point of its interval nearest 0, or nearest its centre. It is `null` if the unpenalised variables alone have no finite fit, if the solve stopped before finding it, at the top of a batch, and under constraints, a penalty matrix or the quantile loss unless a ratio or a path needs it."}
        method: {allOf: [{$ref: "#/components/schemas/Method"}], description: "`method` is the one used."}
        metric: {allOf: [{$ref: "#/components/schemas/Metric"}], description: "`metric` is the one used. The baselines have none."}
        iterations: {type: integer, format: int64, minimum: 0}
        backtracks: {type: integer, format: int64, minimum: 0, description: "`backtracks` is how often the line search shortened a step."}
        solve_seconds: {type: number, format: double, minimum: 0, description: "`solve_seconds` runs from the decoded input to the certified answer, with any copy, scaling or factorisation."}
        intercept: {type: number, format: double, description: "`intercept` is c, or 0 if none was asked for."}
        x: {allOf: [{$ref: "#/components/schemas/Point"}], description: "`x` is exactly within the bounds: zeros are 0, and an entry at a bound equals it."}
        by_class: {type: array, items: {$ref: "#/components/schemas/ClassFit"}, description: "`by_class` stands in place of x and `intercept` for `multinomial`, in the order of `classes`."}
        mean_predictor: {type: number, format: double, description: "`mean_predictor` is for `cox`: the weighted mean of the rows' linear predictors, with their offsets. A predicted risk is relative to that of this mean."}
        multipliers: {type: array, items: {type: number, format: double}, description: "`multipliers` has one for each row of the constraints, `sum` first, and for `multinomial` those of each class in turn. The objective's gradient plus Aᵀ·`multipliers` is stationary within the bounds."}
        cv: {$ref: "#/components/schemas/CrossValidation"}
        trace: {type: array, items: {$ref: "#/components/schemas/TraceEntry"}, description: "`trace` starts with the first point. A long one is thinned to about 2,000 entries, keeping both ends."}
        solutions: {type: array, items: {$ref: "#/components/schemas/Result"}, description: "`solutions` has one result for each γ, column of a batch or group of rows, in the order asked."}
        feature_scales: {type: array, items: {type: number, format: double}, description: "`feature_scales` has each column's weighted population standard deviation. It is at the top level of a problem whose features have names, unless that was cut short."}
        loss: {allOf: [{$ref: "#/components/schemas/Loss"}], description: "`loss` is the problem's, at the top level."}
        target: {type: string, description: "`target` is the column of a table that was b."}
        by: {type: string, description: "`by` is the column of a table whose values name the solutions."}
        feature_names: {type: array, items: {type: string}, description: "`feature_names` come from a table's header, sent now or stored."}
        notes: {type: array, items: {type: string}, description: "`notes` say how the request's files were read: rows, columns, separator, and anything skipped."}

    Scores:
      description: "Scores say how well predictions fit their targets, by sample weight. One that has no meaning for the loss or the targets is absent."
      type: object
      required: [mean_loss]
      properties:
        mean_loss: {type: number, format: double, nullable: true, description: "`mean_loss` is the loss per unit of weight, without any penalty. It is `null` for a prediction in which no target is one of the model's classes."}
        deviance_explained: {type: number, format: double, description: "`deviance_explained` is the share of the way from the null model's loss to a perfect fit's. That model has the same offset, and an intercept if the fit has."}
        r2: {type: number, format: double, description: "`r2` is 1 less the squared error over that of the targets' mean. It is not for classes or `cox`."}
        accuracy: {type: number, format: double, description: "`accuracy` is the share of rows whose class is the likeliest one. A class that the model never saw counts as wrong."}
        auc: {type: number, format: double, description: "`auc` is the area under the ROC curve, with a tie as half. It needs two classes, and rows of both."}
        concordance: {type: number, format: double, description: "`concordance` is Harrell's, for `cox`: the share of comparable pairs in which the earlier event has the higher risk, with a tie as half."}

    Settings:
      description: "Settings are those that a fit used, whether they were given or not."
      type: object
      required: [intercept, standardize]
      properties:
        intercept: {type: boolean}
        standardize: {type: boolean}
        loss_scale: {type: number, format: double, description: "`loss_scale` is for `huber` and `cauchy`. The top of a batch whose columns each have their own has none."}

    SolutionSet:
      description: |
        SolutionSet is which solutions a result keeps.

        - `all`: one for each γ
        - `chosen`: only the top level
      type: string
      enum: [all, chosen]

    SparseVector:
      description: "SparseVector is a vector of `size` entries, zero but at the ascending `indices`, which count from 0."
      type: object
      required: [size, indices, values]
      properties:
        size: {type: integer, format: int64, minimum: 1}
        indices: {type: array, items: {type: integer, format: int64}}
        values: {type: array, items: {type: number, format: double}}

    Status:
      description: |
        Status is why a solve stopped. Each comes with a point within the bounds, except for a group of rows that has no fit.

        - `converged`: optimal for a convex problem, and stationary otherwise
        - `stalled`: rounding error prevents further progress
        - `iteration_limit`: `max_iterations` is spent
        - `unbounded`: the objective falls for ever along some direction
        - `infeasible`: no point meets the bounds and the constraints; the message names the rows
        - `refused`: a group of rows cannot be fitted, and has no point; the message says why
        - `time_limit`: `time_limit_seconds` or the caller's deadline has passed
        - `canceled`: the caller stopped the solve
      type: string
      enum: [converged, stalled, iteration_limit, unbounded, infeasible, refused, time_limit, canceled]

    Symmetrize:
      description: |
        Symmetrize is what an entry of Q means when the one across the diagonal from it is 0.

        - `mirror`: the entry stands for both
        - `average`: each is half of it, as in (Q + Qᵀ)/2
      type: string
      enum: [mirror, average]

    TableSettings:
      description: "TableSettings say how to read a table. They are needed only when a refusal names them."
      type: object
      properties:
        header: {type: boolean, nullable: true, description: "`header` says whether the first row holds names."}
        totals: {type: string, enum: [drop, keep], nullable: true, description: "`totals` says whether rows that look like totals of others are left out or used."}
        letter_case: {type: string, enum: [ignore, keep], nullable: true, description: "`letter_case` says whether levels that differ only in letter case are one level, or stay apart."}
        missing_marks: {allOf: [{$ref: "#/components/schemas/Marks"}], nullable: true, description: "`missing_marks` are the texts that mean a gap, in place of the usual ones such as NA. With an empty list, only an empty cell is a gap."}
        decimal: {type: string, enum: [point, comma], nullable: true, description: "`decimal` is the decimal mark, to settle a number such as 1,234."}
        sheet: {type: string, nullable: true, description: "`sheet` is a workbook's, by name or number. By default it is the first with a table of numbers."}
        range: {type: string, nullable: true, description: "`range` has the cells of a sheet's table with its header, such as A2:C26."}
        hidden: {type: string, enum: [drop, keep], nullable: true, description: "`hidden` says whether a sheet's filtered or hidden rows and its hidden columns are left out or used."}

    Ties:
      description: |
        Ties is how `cox` treats events at the same time.

        - `efron`
        - `breslow`
      type: string
      enum: [efron, breslow]

    TraceEntry:
      description: "TraceEntry describes one iterate, and the step that led to it."
      type: object
      required: [iteration, objective, optimality, step, backtracks, free, gamma, seconds]
      properties:
        iteration: {type: integer, format: int64, minimum: 0}
        objective: {type: number, format: double, nullable: true}
        optimality: {type: number, format: double, nullable: true}
        step: {type: number, format: double, description: "`step` is the accepted step length α."}
        backtracks: {type: integer, format: int64, minimum: 0}
        free: {type: integer, format: int64, minimum: 0, description: "`free` is the number of coordinates that the metric coupled."}
        gamma: {type: number, format: double, description: "`gamma` is the γ of this step and of `objective`, which continuation lowers."}
        seconds: {type: number, format: double, minimum: 0, description: "`seconds` is the time since the solve began."}

    UploadSettings:
      description: "UploadSettings say how to read a table. They are needed only when a refusal names them."
      type: object
      properties:
        header: {type: boolean, nullable: true, description: "`header` says whether the first row holds names."}
        totals: {type: string, enum: [drop, keep], nullable: true, description: "`totals` says whether rows that look like totals of others are left out or used."}
        decimal: {type: string, enum: [point, comma], nullable: true, description: "`decimal` is the decimal mark, to settle a number such as 1,234."}
        sheet: {type: string, nullable: true, description: "`sheet` is a workbook's, by name or number. By default it is the first with a table of numbers."}
        range: {type: string, nullable: true, description: "`range` has the cells of a sheet's table with its header, such as A2:C26."}
        hidden: {type: string, enum: [drop, keep], nullable: true, description: "`hidden` says whether a sheet's filtered or hidden rows and its hidden columns are left out or used."}
