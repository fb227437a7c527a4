' Sort each sheet of the workbooks in a folder as a user would, by its second column, and save a copy of each.

Sub SortAll(folder)
    ' An error would otherwise wait for someone to close its dialog. The sorted copy is then missing.
    On Error Resume Next
    file = Dir(folder & "/*.xlsx")
    Do While file <> ""
        SortBook(folder & "/" & file)
        file = Dir()
    Loop
    StarDesktop.terminate()
End Sub

Sub SortBook(url)
    Dim byTime(0) As New com.sun.star.table.TableSortField
    byTime(0).Field = 1
    byTime(0).IsAscending = False
    book = StarDesktop.loadComponentFromURL(url, "_blank", 0, Array(Setting("Hidden", True)))
    For Each sheet In book.Sheets
        RangeAroundB2(book, sheet).sort(Array(Setting("SortFields", byTime()), Setting("ContainsHeader", True)))
    Next
    book.storeToURL(url & ".sorted", Array(Setting("FilterName", "Calc MS Excel 2007 XML")))
    book.close(True)
End Sub

' What a click there sorts: a table, the filter's range, or else the block of filled cells.
Function RangeAroundB2(book, sheet)
    number = sheet.RangeAddress.Sheet
    cells = sheet.createCursorByRange(sheet.getCellRangeByName("B2"))
    cells.collapseToCurrentRegion()
    filters = book.getPropertyValue("UnnamedDatabaseRanges")
    If filters.hasByTable(number) Then cells = filters.getByTable(number).ReferredCells
    For Each table In book.DatabaseRanges
        If table.DataArea.Sheet = number And table.DataArea.StartColumn <= 1 Then cells = table.ReferredCells
    Next
    RangeAroundB2 = cells
End Function

Function Setting(key, value)
    Dim pair As New com.sun.star.beans.PropertyValue
    pair.Name = key
    pair.Value = value
    Setting = pair
End Function
