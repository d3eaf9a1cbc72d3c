databaseChangeLog:
  - preConditions:
      - dbms: {type: postgresql}
  - changeSet:
      id: tables
      author: library
      preConditions:
        - not: [{tableExists: {tableName: author}}]
      changes:
        - createSequence: {sequenceName: loan_no, startValue: 500, incrementBy: 5, dataType: integer}
        - createTable:
            tableName: author
            remarks: Those who write
            columns:
              - column: {name: id, type: bigint, autoIncrement: true, startWith: 10, constraints: {primaryKey: true}}
              - column: {name: name, type: varchar(100), remarks: As printed, constraints: {nullable: false, unique: true}}
              - column: {name: born, type: date}
              - column: {name: living, type: boolean, defaultValueBoolean: true}
        - createTable:
            tableName: book
            columns:
              - column: {name: isbn, type: char(13), constraints: {primaryKey: true, primaryKeyName: book_pk}}
              - column: {name: author_id, type: bigint, constraints: {references: author(id), foreignKeyName: book_author_fk, deleteCascade: true}}
              - column: {name: title, type: clob}
              - column: {name: genre, type: varchar(20), defaultValue: novel}
              - column: {name: price, type: "decimal(8,2)", defaultValueNumeric: 9.90}
              - column: {name: pages, type: smallint, defaultValueNumeric: -1}
              - column: {name: cover, type: bytea}
              - column: {name: facts, type: jsonb}
              - column: {name: shelves, type: "text[]"}
              - column: {name: added, type: datetime, defaultValueComputed: CURRENT_TIMESTAMP}
        - createTable:
            tableName: loan
            columns:
              - column: {name: id, type: int, defaultValueSequenceNext: loan_no}
              - column: {name: isbn, type: char(13)}
              - column: {name: reader, type: uuid}
              - column: {name: due, type: timestamp with time zone}
              - column: {name: fine, type: double}
  - changeSet:
      id: rows
      author: library
      changes:
        - loadData: {tableName: author, file: authors.csv, relativeToChangelogFile: true}
        - insert:
            tableName: book
            columns:
              - column: {name: isbn, value: "9788203000001"}
              - column: {name: author_id, valueNumeric: 1}
              - column: {name: title, value: "Jenny's year"}
        - loadUpdateData: {tableName: author, primaryKey: id, file: authors.csv, relativeToChangelogFile: true}
      rollback:
        - delete: {tableName: author}
  - changeSet:
      id: first-release
      author: library
      changes:
        - tagDatabase: {tag: first}
  - changeSet:
      id: rules
      author: library
      preConditions:
        - columnExists: {tableName: loan, columnName: isbn}
        - sequenceExists: {sequenceName: loan_no}
        - foreignKeyConstraintExists: {foreignKeyTableName: book, foreignKeyName: book_author_fk}
        - primaryKeyExists: {tableName: book}
        - not: [{indexExists: {indexName: loan_due_idx}}]
        - not: [{viewExists: {viewName: catalogue}}]
        - not: [{uniqueConstraintExists: {tableName: loan, constraintName: one_loan}}]
        - tableIsEmpty: {tableName: loan}
        - rowCount: {tableName: author, expectedRows: 2}
        - sqlCheck: {expectedResult: 1, sql: SELECT count(*) FROM book}
      changes:
        - addPrimaryKey: {tableName: loan, columnNames: id, constraintName: loan_pk}
        - addForeignKeyConstraint:
            {constraintName: loan_book_fk, baseTableName: loan, baseColumnNames: isbn, referencedTableName: book,
             referencedColumnNames: isbn, onUpdate: CASCADE, deferrable: true, initiallyDeferred: true}
        - addUniqueConstraint: {tableName: loan, columnNames: "isbn, reader", constraintName: one_loan}
        - addNotNullConstraint: {tableName: book, columnName: title, defaultNullValue: untitled}
        - addDefaultValue: {tableName: loan, columnName: fine, defaultValueNumeric: 0}
        - createIndex: {tableName: loan, indexName: loan_due_idx, columns: [{column: {name: due, descending: true}}, {column: {name: reader}}]}
        - addColumn: {tableName: author, columns: [{column: {name: country, type: char(2), value: "NO"}}]}
        - renameColumn: {tableName: book, oldColumnName: pages, newColumnName: page_count}
        - addLookupTable: {existingTableName: book, existingColumnName: genre, newTableName: genre, newColumnName: name, newColumnDataType: varchar(20)}
        - renameTable: {oldTableName: loan, newTableName: lending}
        - renameSequence: {oldSequenceName: loan_no, newSequenceName: lending_no}
        - createView:
            viewName: catalogue
            remarks: What readers see
            selectQuery: SELECT b.title, a.name FROM book b JOIN author a ON a.id = b.author_id
  - changeSet:
      id: wider-names
      author: library
      changes:
        - modifyDataType: {tableName: book, columnName: price, newDataType: "decimal(10,2)"}
        - alterSequence: {sequenceName: lending_no, incrementBy: 1}
        - setColumnRemarks: {tableName: book, columnName: price, remarks: In kroner}
      rollback:
        - modifyDataType: {tableName: book, columnName: price, newDataType: "decimal(8,2)"}
        - alterSequence: {sequenceName: lending_no, incrementBy: 5}
        - sql: COMMENT ON COLUMN book.price IS NULL
  - changeSet:
      id: trigger
      author: library
      changes:
        - createProcedure:
            procedureText: |
              CREATE FUNCTION trim_title() RETURNS trigger LANGUAGE plpgsql AS $$
              BEGIN
                  NEW.title := trim(NEW.title);
                  RETURN NEW;
              END $$
        - sql: CREATE TRIGGER trim_title BEFORE INSERT ON book FOR EACH ROW EXECUTE FUNCTION trim_title()
      rollback: DROP FUNCTION trim_title CASCADE
  - changeSet:
      id: online-index
      author: library
      runInTransaction: false
      changes:
        - sql: CREATE INDEX CONCURRENTLY book_title_idx ON book (title)
      rollback:
        - dropIndex: {tableName: book, indexName: book_title_idx}
