"""The output formats in plain words."""

from PySide6.QtCore import QCoreApplication


def format_names() -> dict[str, str]:
    return {
        "txt": QCoreApplication.translate("Formats", "Plain text"),
        "pdf": QCoreApplication.translate("Formats", "Searchable PDF"),
        "docx": QCoreApplication.translate("Formats", "Word document"),
        "xlsx": QCoreApplication.translate("Formats", "Excel workbook"),
        "csv": QCoreApplication.translate("Formats", "CSV table"),
        "md": "Markdown",
        "html": QCoreApplication.translate("Formats", "Web page"),
        "json": "JSON",
        "hocr": "hOCR",
        "alto": "ALTO XML",
        "page": "PAGE XML",
    }
