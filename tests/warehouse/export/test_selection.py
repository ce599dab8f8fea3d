import pyarrow.parquet


def test_a_table_that_lacks_a_column_is_exported_unless_that_is_in_its_key(
    cli, project, edit, tmp_path
):
    export = ("export", tmp_path, "--format", "parquet", "--table", "marts.import_share")
    edit("alter table marts.import_share drop column indirect")
    outcome = cli(*export, "--db", project.db)
    assert outcome.code == 0 and "lacks indirect" in outcome.err
    exported = pyarrow.parquet.read_schema(tmp_path / "marts.import_share.parquet")
    assert exported.names == ["year", "scope", "direct", "total", "synthetic"]

    edit("alter table marts.import_share drop column scope")
    outcome = cli(*export, "--db", project.db)
    assert outcome.code == 1 and "lacks scope, indirect" in outcome.err
