"""Files as other programs save them, made with libraries that the readers do not use."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pillow_heif
import scipy.io
import xlwt


def _saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for i, row in enumerate(rows, 1):
            for j, value in enumerate(row, 1):
                cell = sheet.cell(i, j, None if value == "" else value)
                if cell.data_type == "f":
                    cell.data_type = "s"
    return _saved(book.save)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    return _saved(book.save)


def ods(sheets):
    def save(file):
        with pd.ExcelWriter(file, engine="odf") as book:
            for name, rows in sheets.items():
                frame = pd.DataFrame(map(dict, map(enumerate, rows)), dtype=object)
                frame.to_excel(book, sheet_name=name, header=False, index=False)

    return _saved(save)


def npy(array):
    return _saved(lambda file: np.save(file, array))


def npz(**arrays):
    return _saved(lambda file: np.savez_compressed(file, **arrays))


def mat(version="5", **arrays):
    return _saved(lambda f: scipy.io.savemat(f, arrays, format=version, do_compression=True))


def heic(image, **options):
    heif = pillow_heif.from_pillow(image.convert("RGB"))
    fast = {"preset": "ultrafast"}
    return _saved(lambda file: heif.save(file, quality=90, enc_params=fast, **options))
