package dev.holdfast.jdbc;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.RowIdLifetime;

/** What is true of every database: its names, its limits and what it supports. */
abstract class ConstantMetaData implements DatabaseMetaData, JdbcWrapper {
    static final String CATALOG = "holdfast";
    static final int MAX_NUMERIC_PRECISION = 1000;

    /** The version of PostgreSQL whose SQL it speaks. Libraries choose their SQL by this number. */
    private static final int DIALECT_VERSION = 19;

    private static final int NAME_BYTES = 63;
    private static final int NO_STATED_LIMIT = 0;

    @Override
    public String getDatabaseProductName() {
        return "Holdfast";
    }

    @Override
    public String getDatabaseProductVersion() {
        return DIALECT_VERSION + ".0 (Holdfast " + getDriverVersion() + ")";
    }

    @Override
    public String getDriverName() {
        return "Holdfast JDBC Driver";
    }

    @Override
    public String getDriverVersion() {
        return getDriverMajorVersion() + "." + getDriverMinorVersion();
    }

    @Override
    public String getIdentifierQuoteString() {
        return "\"";
    }

    @Override
    public String getSQLKeywords() {
        return "analyse,analyze,concurrently,do,freeze,ilike,isnull,limit,notnull,offset,placing,returning,variadic,verbose";
    }

    @Override
    public String getNumericFunctions() {
        return "abs,ceiling,exp,floor,log,log10,mod,power,round,sign,sqrt,truncate";
    }

    @Override
    public String getStringFunctions() {
        return "ascii,char,concat,insert,lcase,left,length,locate,ltrim,repeat,replace,right,rtrim,space,substring,ucase";
    }

    @Override
    public String getSystemFunctions() {
        return "database,ifnull,user";
    }

    @Override
    public String getTimeDateFunctions() {
        return "curdate,curtime,dayname,dayofmonth,dayofweek,dayofyear,hour,minute,month,monthname,now,quarter,second,timestampadd,timestampdiff,week,year";
    }

    @Override
    public String getSearchStringEscape() {
        return "\\";
    }

    @Override
    public String getExtraNameCharacters() {
        return "$";
    }

    @Override
    public String getSchemaTerm() {
        return "schema";
    }

    @Override
    public String getProcedureTerm() {
        return "function";
    }

    @Override
    public String getCatalogTerm() {
        return "database";
    }

    @Override
    public String getCatalogSeparator() {
        return ".";
    }

    @Override
    public int getDatabaseMajorVersion() {
        return DIALECT_VERSION;
    }

    @Override
    public int getDatabaseMinorVersion() {
        return 0;
    }

    @Override
    public int getDriverMajorVersion() {
        return HoldfastDriver.MAJOR_VERSION;
    }

    @Override
    public int getDriverMinorVersion() {
        return HoldfastDriver.MINOR_VERSION;
    }

    @Override
    public int getJDBCMajorVersion() {
        return 4;
    }

    @Override
    public int getJDBCMinorVersion() {
        return 3;
    }

    @Override
    public int getSQLStateType() {
        return sqlStateSQL;
    }

    @Override
    public int getDefaultTransactionIsolation() {
        return Connection.TRANSACTION_READ_COMMITTED;
    }

    @Override
    public int getResultSetHoldability() {
        return ResultSet.HOLD_CURSORS_OVER_COMMIT;
    }

    @Override
    public RowIdLifetime getRowIdLifetime() {
        return RowIdLifetime.ROWID_UNSUPPORTED;
    }

    @Override
    public boolean supportsTransactionIsolationLevel(int level) {
        return level == Connection.TRANSACTION_READ_UNCOMMITTED
                || level == Connection.TRANSACTION_READ_COMMITTED
                || level == Connection.TRANSACTION_REPEATABLE_READ
                || level == Connection.TRANSACTION_SERIALIZABLE;
    }

    @Override
    public boolean supportsResultSetType(int type) {
        return type == ResultSet.TYPE_FORWARD_ONLY || type == ResultSet.TYPE_SCROLL_INSENSITIVE;
    }

    @Override
    public boolean supportsResultSetConcurrency(int type, int concurrency) {
        return supportsResultSetType(type) && concurrency == ResultSet.CONCUR_READ_ONLY;
    }

    @Override
    public boolean supportsResultSetHoldability(int holdability) {
        return holdability == getResultSetHoldability();
    }

    @Override
    public int getMaxColumnNameLength() {
        return NAME_BYTES;
    }

    @Override
    public int getMaxSchemaNameLength() {
        return NAME_BYTES;
    }

    @Override
    public int getMaxCatalogNameLength() {
        return NAME_BYTES;
    }

    @Override
    public int getMaxTableNameLength() {
        return NAME_BYTES;
    }

    @Override
    public int getMaxUserNameLength() {
        return NAME_BYTES;
    }

    @Override
    public int getMaxBinaryLiteralLength() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxCharLiteralLength() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxColumnsInGroupBy() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxColumnsInIndex() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxColumnsInOrderBy() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxColumnsInSelect() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxColumnsInTable() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxConnections() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxCursorNameLength() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxIndexLength() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxProcedureNameLength() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxRowSize() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxStatementLength() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxStatements() {
        return NO_STATED_LIMIT;
    }

    @Override
    public int getMaxTablesInSelect() {
        return NO_STATED_LIMIT;
    }

    @Override
    public boolean allTablesAreSelectable() {
        return true;
    }

    @Override
    public boolean nullsAreSortedHigh() {
        return true;
    }

    @Override
    public boolean storesLowerCaseIdentifiers() {
        return true;
    }

    @Override
    public boolean nullPlusNonNullIsNull() {
        return true;
    }

    @Override
    public boolean isCatalogAtStart() {
        return true;
    }

    @Override
    public boolean generatedKeyAlwaysReturned() {
        return true;
    }

    @Override
    public boolean locatorsUpdateCopy() {
        return true;
    }

    @Override
    public boolean supportsMixedCaseQuotedIdentifiers() {
        return true;
    }

    @Override
    public boolean supportsAlterTableWithAddColumn() {
        return true;
    }

    @Override
    public boolean supportsAlterTableWithDropColumn() {
        return true;
    }

    @Override
    public boolean supportsColumnAliasing() {
        return true;
    }

    @Override
    public boolean supportsTableCorrelationNames() {
        return true;
    }

    @Override
    public boolean supportsExpressionsInOrderBy() {
        return true;
    }

    @Override
    public boolean supportsOrderByUnrelated() {
        return true;
    }

    @Override
    public boolean supportsGroupBy() {
        return true;
    }

    @Override
    public boolean supportsGroupByUnrelated() {
        return true;
    }

    @Override
    public boolean supportsGroupByBeyondSelect() {
        return true;
    }

    @Override
    public boolean supportsLikeEscapeClause() {
        return true;
    }

    @Override
    public boolean supportsMultipleResultSets() {
        return true;
    }

    @Override
    public boolean supportsMultipleTransactions() {
        return true;
    }

    @Override
    public boolean supportsNonNullableColumns() {
        return true;
    }

    @Override
    public boolean supportsMinimumSQLGrammar() {
        return true;
    }

    @Override
    public boolean supportsANSI92EntryLevelSQL() {
        return true;
    }

    @Override
    public boolean supportsIntegrityEnhancementFacility() {
        return true;
    }

    @Override
    public boolean supportsOuterJoins() {
        return true;
    }

    @Override
    public boolean supportsFullOuterJoins() {
        return true;
    }

    @Override
    public boolean supportsLimitedOuterJoins() {
        return true;
    }

    @Override
    public boolean supportsSchemasInDataManipulation() {
        return true;
    }

    @Override
    public boolean supportsSchemasInTableDefinitions() {
        return true;
    }

    @Override
    public boolean supportsSchemasInIndexDefinitions() {
        return true;
    }

    @Override
    public boolean supportsSelectForUpdate() {
        return true;
    }

    @Override
    public boolean supportsSubqueriesInComparisons() {
        return true;
    }

    @Override
    public boolean supportsSubqueriesInExists() {
        return true;
    }

    @Override
    public boolean supportsSubqueriesInIns() {
        return true;
    }

    @Override
    public boolean supportsSubqueriesInQuantifieds() {
        return true;
    }

    @Override
    public boolean supportsCorrelatedSubqueries() {
        return true;
    }

    @Override
    public boolean supportsUnion() {
        return true;
    }

    @Override
    public boolean supportsUnionAll() {
        return true;
    }

    @Override
    public boolean supportsOpenCursorsAcrossCommit() {
        return true;
    }

    @Override
    public boolean supportsOpenStatementsAcrossCommit() {
        return true;
    }

    @Override
    public boolean supportsOpenStatementsAcrossRollback() {
        return true;
    }

    @Override
    public boolean supportsTransactions() {
        return true;
    }

    @Override
    public boolean supportsDataDefinitionAndDataManipulationTransactions() {
        return true;
    }

    @Override
    public boolean supportsBatchUpdates() {
        return true;
    }

    @Override
    public boolean supportsSavepoints() {
        return true;
    }

    @Override
    public boolean supportsMultipleOpenResults() {
        return true;
    }

    @Override
    public boolean supportsGetGeneratedKeys() {
        return true;
    }
}
